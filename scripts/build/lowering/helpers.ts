/** What lowered code calls. Its own names all start with `$`. */

export const HELPERS = `
var $isArray = Array.isArray;
function $first(iterable, count) {
  const items = [];
  for (const item of iterable) if (items.push(item) >= count) break;
  return items;
}
function $append(items, part) {
  if (!$isArray(part)) items.push(part);
  else for (let index = 0; index < part.length; index++) items.push(part[index]);
}
function $flatMap(items, change) {
  const all = [];
  const length = items.length ?? $notAnArray();
  for (let index = 0; index < length; index++) $append(all, change(items[index], index, items));
  return all;
}
function $notAnArray() {
  throw new TypeError("the build took something for an array that is none");
}
`;
