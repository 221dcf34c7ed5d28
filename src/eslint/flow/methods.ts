// What the handles' methods do, where their types do not say. A method not named here reads.

const names = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** They end the owner. `add` is the one of strings. */
export const CONSUMING = names("move drop dropAsync intoInner intoFields intoIter intoBytes add");

/** They need a mutable borrow. So does `replace`, on anything but text. */
export const WRITING = names(`refMut sliceMut splitAtMut chunksMut iterMut indexMut asMutSlice set
  swap reverse fill copyFromSlice sort sortBy sortByKey rotateLeft rotateRight push pop insert remove
  swapRemove truncate clear extend extendFromSlice append drain retain dedup resize splitOff reserve
  shrinkToFit pushStr insertStr replaceRange take fieldsMut indexRefMut getMut firstMut lastMut
  copyWithin sortUnstable sortUnstableBy sortUnstableByKey splice retainMut dedupByKey resizeWith
  makeAsciiUppercase makeAsciiLowercase`);

/** Their result is no borrow of the handle, whatever its type. */
export const TAKING = names("pop remove swapRemove replace take unchecked toArray toJSON");

/** Their result is an element, which is a view if it is an object. */
export const INDEXING = names("index get first last");

/** The methods of arrays, iterators and promises whose result holds what their receiver holds. */
export const FORWARDING = names("next at find filter slice pop shift toArray then catch finally");

/** The methods of arrays, maps, sets, dates, typed arrays and buffers that change them. */
export const MUTATING =
  /^(add|delete|clear|push|pop|(un)?shift|splice|sort|reverse|fill|copyWithin|(set|write|swap|getOrInsert).*|.*Write)$/;
