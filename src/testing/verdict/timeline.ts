import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { EventKind } from "../../core/observer.js";
import { placeOf } from "../record/places.js";
import type { Column, Entry } from "../record/recording.js";

const MARKS: Record<EventKind, string> = {
  own: "o",
  move: ">",
  assign: "=",
  take: "^",
  drop: "x",
  borrow: "&",
  borrowMut: "M",
  release: "'",
};

/** Makes a reader of `file:line:column` places, which opens each file once. */
function sourceReader(): (place: string | undefined) => [where: string, source: string] {
  const files = new Map<string, string[]>();
  const linesOf = (file: string) => {
    try {
      return readFileSync(file, "utf8").split("\n");
    } catch {
      // Evaluated or bundled code has no file, and is shown without its source.
      return [];
    }
  };
  return (place) => {
    const [, file, line] = /^(.*):(\d+):\d+$/.exec(place ?? "") ?? [];
    if (!file) return ["", ""];
    if (!files.has(file)) files.set(file, linesOf(file));
    return [
      `${basename(file)}:${line}`,
      (files.get(file)![Number(line) - 1] ?? "").trim().slice(0, 80),
    ];
  };
}

/** Draws a row for each entry, and a column for each value or guard while it lasts. Leaks end in a `!`. */
export function drawTimeline(entries: readonly Entry[], leaked: readonly Column[]): string {
  const read = sourceReader();
  const columns: (Column | undefined)[] = [];
  const rows: string[][] = [];

  const draw = (column: Column | undefined, mark: string, ...text: string[]) => {
    if (column && !columns.includes(column)) {
      const free = columns.indexOf(undefined);
      columns[free < 0 ? columns.length : free] = column;
    }
    rows.push([
      columns
        .map((other) =>
          !other ? " " : other === column ? mark : other.kind === "guard" ? ":" : "|",
        )
        .join(" "),
      ...text,
    ]);
  };
  const end = (isOver: (column: Column) => boolean) =>
    columns.forEach((column, at) => column && isOver(column) && (columns[at] = undefined));

  for (const { kind, name, site, column, value } of entries) {
    draw(column, MARKS[kind], `${kind} ${name}`, ...read(placeOf(site)));
    if (kind === "release") end((other) => other === column);
    // The guards of a value end with it.
    else if (kind === "drop" || kind === "take") end((other) => other.value === value);
  }
  for (const column of leaked) {
    draw(
      column,
      "!",
      `${column.name} is never ${column.kind === "guard" ? "released" : "dropped"}`,
    );
    end((other) => other === column);
  }

  const widths = [0, 1, 2].map((at) =>
    rows.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0),
  );
  return rows
    .map((row) =>
      row
        .map((text, at) => text.padEnd(widths[at] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

export const leftOut = (count: number): string =>
  count > 0 ? `(${count} earlier events are left out)\n` : "";
