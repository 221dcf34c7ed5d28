// What the handles' methods do, where their types do not say. A method not named here reads.

const names = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** They end the owner. `add` is the one of strings. */
export const CONSUMING = names("move drop dropAsync intoInner intoFields intoIter intoBytes add");

/** They need a mutable borrow. So does `replace`, on anything but text. */
export const WRITING = names(`refMut sliceMut splitAtMut chunksMut iterMut indexMut asMutSlice set
  swap reverse fill copyFromSlice sort sortBy sortByKey rotateLeft rotateRight push pop insert remove
  swapRemove truncate clear extend extendFromSlice append drain retain dedup resize splitOff reserve
  shrinkToFit pushStr insertStr replaceRange take fieldsMut indexRefMut getMut firstMut lastMut
  copyWithin sortUnstable sortUnstableBy sortUnstableByKey splice retainMut dedupBy dedupByKey resizeWith
  makeAsciiUppercase makeAsciiLowercase`);

/** Their result is no borrow of the handle, whatever its type. */
export const TAKING = names("pop remove swapRemove replace take unchecked toArray toJSON");

/** Their result is an element, which is a view if it is an object. */
export const INDEXING = names("index get first last");

/** The methods of a viewed array, map or block of bytes that give a view. */
export const VIEWING = names("at get find findLast subarray");

/** The methods of arrays, iterators and promises whose result holds what their receiver holds. */
export const FORWARDING = names("next at find filter slice pop shift toArray then catch finally");

/** The methods of arrays, maps, sets, dates, typed arrays and buffers that change them. */
export const MUTATING =
  /^(add|delete|clear|push|pop|(un)?shift|splice|sort|reverse|fill|copyWithin|(set|write|swap|getOrInsert).*|.*Write)$/;

/** They take a guard or lend to a callback. */
export const GUARDING =
  /^(?:(?<tries>try)|(?<lends>with))?(?<how>borrow|lock|read|write)?(?<mut>Mut)?$/i;

/** The dispose methods, as `keyOf` names them. */
export const DISPOSING = ["@dispose", "@asyncDispose"];

// Other people's functions, of which only the names are known.

/** They may end their object. */
export const CLOSING =
  /^(\w*[dD]ispose|close|end|destroy|release|free|delete$|terminate|abort|stop|kill|disconnect|unsubscribe|unlock|cancel|shutdown|quit|clean|tear[dD]own|commit|rollback|finali[sz]e|finish|remove$|restore|return$|move$|detach|consume$)/;

/** They leave a listener on their object, which is then meant to outlast the function. */
export const LISTENING = names("on once addListener addEventListener subscribe");

/** Without a body to read, they are taken to give something that is kept elsewhere. */
export const LOOKING_UP =
  /^(get(?=$|OrCreate|Instance|Current|Default|Active|Shared|Cached)\w*|find|lookup|peek|at|current|resolve|inject|use|add|adopt|register|track|ensure|once|lazy|memo|memoize|cache|cached|shared|singleton|deref)([A-Z_]|$)/;

/** They give another object of their own object's type. */
export const COPYING = /^(dup|clone|copy|fork|move|open|create|new|child|spawn)/;

/** They give something new. */
export const ACQUIRING =
  /^((open|opendir|create|connect|acquire|begin|start|make|new|lock|launch|mkdtemp|checkout|reserve|dup|clone|fork|lease)([A-Z_]|$)|move$)/;

/** The methods of arrays, maps and sets that store their arguments, and that take values out. */
export const STORING = names("push unshift add set");
export const REMOVING = names("pop shift splice delete clear remove swapRemove truncate drain");

/** They call their callback before they return. */
export const ITERATING = names("forEach map flatMap filter find findIndex some every reduce sort");

/** They call their callback later. */
export const SCHEDULING = names(`setTimeout setInterval setImmediate queueMicrotask nextTick
  requestAnimationFrame requestIdleCallback`);

/** They close their object. A function that calls one on what it got has promised to. */
export const CLOSERS = names(
  "close release end free destroy dispose releaseLock disconnect quit terminate unlock closeSync",
);

/** They clear the timer that is their argument. */
export const CLEARING = names("clearTimeout clearInterval");

/** The names that a function has if calling it gives something back. */
export const RELEASE_FUNCTION = /^(release|unlock|unsubscribe)|(Release|Releaser|Unlock)$/;

/** They open their object again. */
export const REOPENING = /^((re)?(open|connect|start)|listen|init\w*|reset)$/;

/** They work on an object that has been closed. */
export const ASKING = /^(is|has)[A-Z]|^(toString|toJSON|off|remove\w+)$/;

/** They connect a stream to another, which may then end it. */
export const PIPING = /^pipe(To|Through)?$/;

/** Callees, as written, that look at their arguments and keep none. */
export const INSPECTING =
  /^(expect(\.soft)?|assert(\.\w+)?|console\.\w+|JSON\.stringify|String|inspect|vi\.waitFor)$/;

/** The functions of a test runner that take a test or a hook. */
export const TESTING = /^(it|test|(before|after)(All|Each)?)$/;
