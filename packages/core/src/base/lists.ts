/** The last item of a list. `Array.prototype.at` is newer than the oldest browsers that are supported. */
export function last<T>(list: readonly T[] | undefined): T | undefined {
  return list?.[list.length - 1];
}
