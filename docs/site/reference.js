// How the API reference presents signatures and error codes.
import {
  Converter,
  DocumentReflection,
  IndexEvent,
  PageEvent,
  ReflectionFlag,
  ReflectionKind,
  UnknownType,
} from "typedoc";

/** Types that are worked out from others, by the member that has them, as a reader needs them. */
const PLAIN_TYPES = {
  "Iter.sum": "number | bigint",
  "Iter.product": "number | bigint",
  "Iter.flatten": "Iter<Item>",
  "Iter.chain": "Iter<T | U>",
  "Iter.collect": "RustString",
};

/** Their text says what they are. How they work that out is of no use to a reader. */
const COMPUTED = /^(DeepReadonly|Immutable|OwnedFields|MethodName|FormatArguments|Given)$/;

/** Helper types of parameters, written out. */
const PARAMETERS = { Storable: "T | DeepReadonly<T>", Comparable: "T | DeepReadonly<T> | StrLike" };

function writeOut(type) {
  if (type?.name in PARAMETERS) return new UnknownType(PARAMETERS[type.name]);
  if (type?.toString().includes("Comparable<T>[]")) return new UnknownType("SliceLike<T>");
  // These only steer the compiler's inference.
  if (type?.name === "NotInferred") return type.typeArguments[0];
  if (type?.types) type.types = type.types.filter(({ name }) => name !== "AsTuple");
  if (type?.types?.length === 1) return writeOut(type.types[0]);
  // The language's `Iterable<T>` has two more parameters, which default to `any`.
  if (/^Itera(ble|tor)$/.test(type?.name)) type.typeArguments.length = 1;
  for (const key of ["typeArguments", "types"])
    if (type?.[key]) type[key] = type[key].map(writeOut);
  return type;
}

/** The compiler needs their special cases first, and a reader the common one, which is last. */
const COMMON_LAST = ["own", "drop", "track", "assertNoLeaks", "filter", "find"];

function simplify(item) {
  item.inheritedFrom = item.overwrites = undefined;
  if (!item.name.endsWith("Error")) item.extendedTypes = item.typeHierarchy = undefined;
  if (item.type?.name === "SyncDrop") item.type = new UnknownType("() => void");
  item.name = item.name.replace(/^\[(dispose|asyncDispose|iterator)]$/, "[Symbol.$1]");
  if (item.name === "views") item.type = new UnknownType('"always" | "debug"');
  if (item.type?.name === "OptionsOrIgnored") {
    Object.assign(item, { name: "options", type: new UnknownType("ViewOptions<T>") });
    item.setFlag(ReflectionFlag.Rest, false);
    item.setFlag(ReflectionFlag.Optional);
  }
  if (COMPUTED.test(item.name)) item.type = new UnknownType("…");
  const { Parameter, TypeParameter, CallSignature } = ReflectionKind;
  if (item.kindOf(Parameter | TypeParameter | CallSignature)) item.type = writeOut(item.type);
  if (COMMON_LAST.includes(item.name)) item.signatures?.unshift(item.signatures.pop());
  if (!item.kindOf(CallSignature)) return;
  // A `this` parameter only limits what a method can be called on, which its text says.
  item.parameters = item.parameters?.filter(({ name }) => name !== "this");
  const owner = item.parent.parent.name.replace(/IntoIter|Peekable|ChunksExact/, "Iter");
  const plain = PLAIN_TYPES[`${owner}.${item.name}`];
  // The overloads that make a vector, a map or a set are plain as they stand.
  if (plain && !/^(Vec|Map|Set)$/.test(item.type?.name)) item.type = new UnknownType(plain);
}

/** Shows a handle's methods as its own, since the classes that they are written in are internal. */
export function plainSignatures(app) {
  app.converter.on(
    Converter.EVENT_RESOLVE_END,
    ({ project }) => Object.values(project.reflections).forEach(simplify),
    -1000, // after TypeDoc has worked out the hierarchy
  );
}

const ERRORS = "documents/Errors.html";

/** Links each code under "Throws" to its section of the Errors page, and lets a search find that. */
export function errorCodes(app) {
  app.renderer.on(PageEvent.END, (page) => {
    const root = "../".repeat(page.url.split("/").length - 1);
    const link = (code) => `<a href="${root}${ERRORS}#${code.toLowerCase()}">${code}</a>`;
    page.contents = page.contents.replace(/<div class="tsd-tag-throws">.*?<\/div>/gs, (tag) =>
      tag.replace(/\bE0\d{3}\b/g, link),
    );
  });

  app.renderer.on(IndexEvent.PREPARE_INDEX, ({ searchResults, searchFields }) => {
    const errors = searchResults.find((item) => item.isDocument() && item.name === "Errors");
    const text = errors.content.map((part) => part.text).join("");
    const urls = new Map();
    for (const [, code] of text.matchAll(/^### (E\d+)$/gm)) {
      const section = new DocumentReflection(code, errors, [], {});
      section.relevanceBoost = 100;
      urls.set(section, `${ERRORS}#${code.toLowerCase()}`);
      searchResults.push(section);
      searchFields.push({});
    }
    const { router } = app.renderer.theme;
    const urlOf = router.getFullUrl.bind(router);
    router.getFullUrl = (item) => urls.get(item) ?? urlOf(item);
  });
}
