import { failure } from '../../failure';

export const runtime = 'edge';

export async function GET() {
  throw failure('Edge');
}
