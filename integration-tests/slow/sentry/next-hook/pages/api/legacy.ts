import { failure } from '../../failure';

export default function legacy() {
  throw failure('Pages route');
}
