import { failure } from '../../../failure';

export default async function Order() {
  throw failure('Page');
}
