// Groups the members of the large classes by what they do.
import { CommentTag, Converter } from "typedoc";

const CLASSES = /^(Vec|VecMut|Slice|SliceMut|RustString|StringMut|Str)$/;

/** In the order of a page. A member that is in none fails the build. */
export const MEMBER_GROUPS = {
  Making:
    "new withCapacity of from fromLossy fromUtf8 fromUtf8Lossy fromUtf16 fromUtf16Lossy decode",
  Reading: "len isEmpty index indexRef get first last isAscii capacity",
  "Adding and removing": `push pushStr pop insert insertStr remove swapRemove extend extendFromSlice append add
    truncate clear drain splice replaceRange retain retainMut dedup dedupBy dedupByKey resize resizeWith splitOff reserve shrinkToFit`,
  "Changing in place": `set indexMut indexRefMut getMut firstMut lastMut swap fill copyFromSlice copyWithin
    makeAsciiUppercase makeAsciiLowercase`,
  Reordering:
    "sort sortBy sortByKey sortUnstable sortUnstableBy sortUnstableByKey reverse rotateLeft rotateRight",
  Slicing:
    "slice trySlice sliceMut asSlice asMutSlice asStr asBytes splitAt splitAtChecked splitAtMut splitFirst splitLast",
  Iterating: "iter iterMut intoIter [iterator] chars charIndices bytes graphemes encodeUtf16",
  Splitting: `split splitn rsplit rsplitn splitInclusive splitTerminator splitWhitespace splitAsciiWhitespace splitOnce
    rsplitOnce lines chunks chunksExact chunksMut chunkBy windows`,
  Searching: `contains startsWith endsWith find rfind matches rmatches matchIndices binarySearch binarySearchBy
    binarySearchByKey partitionPoint`,
  Trimming: `trim trimStart trimEnd trimAscii trimAsciiStart trimAsciiEnd trimMatches trimStartMatches trimEndMatches
    stripPrefix stripSuffix`,
  Comparing: "equals compare eqIgnoreAsciiCase isSorted",
  "Positions in text":
    "isCharBoundary floorCharBoundary ceilCharBoundary toUtf16Index fromUtf16Index",
  "Copying and converting": `clone toVec toOwned toArray toString toJSON intoBytes join concat repeat parse replace replacen
    toLowercase toUppercase toAsciiLowercase toAsciiUppercase escapeDebug`,
  Lending: "ref refMut borrow borrowMut tryBorrow tryBorrowMut with withMut borrows",
  "Moving and dropping": "state move drop dropAsync [dispose] [asyncDispose]",
};

const groups = new Map(
  Object.entries(MEMBER_GROUPS).flatMap(([group, names]) =>
    names.split(/\s+/).map((name) => [name, group]),
  ),
);

export function groupedMembers(app) {
  app.converter.on(
    Converter.EVENT_RESOLVE_BEGIN,
    ({ project }) => {
      const members = Object.values(project.reflections)
        .filter(({ name }) => CLASSES.test(name))
        .flatMap(({ children = [] }) => children);
      for (const member of members) {
        const group = groups.get(member.name);
        const { comment } = member.signatures?.[0] ?? member.getSignature ?? member;
        if (!group)
          app.logger.warn(`${member.getFriendlyFullName()} is in no group of docs/site/groups.js`);
        else comment.blockTags.push(new CommentTag("@group", [{ kind: "text", text: group }]));
      }
    },
    -1000,
  );
}
