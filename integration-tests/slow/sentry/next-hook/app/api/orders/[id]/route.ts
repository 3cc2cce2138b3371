import { failure } from '../../../../failure';

export async function POST() {
  throw failure('Route');
}
