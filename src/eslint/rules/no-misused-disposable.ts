import type { JSONSchema } from "@typescript-eslint/utils";
import { watchResources } from "../analysis.js";
import type { Place } from "../graph/place.js";
import { untypedImportIn } from "./node-types.js";
import { defineRule, lineOf } from "./rule.js";
import { suggestAwait, suggestUsing } from "./suggestions.js";
import { CLOSERS } from "../syntax/names.js";
import { CALLING, type ResourceSpecifier } from "../types/resources.js";

const NAMES: JSONSchema.JSONSchema4 = { type: "array", items: { type: "string" } };

const SPECIFIER: JSONSchema.JSONSchema4 = {
  type: "object",
  additionalProperties: false,
  required: ["name"],
  properties: {
    from: { type: "string", enum: ["file", "lib", "package"] },
    name: { oneOf: [{ type: "string" }, NAMES] },
    package: { type: "string" },
    path: { type: "string" },
    closedBy: NAMES,
    factories: NAMES,
    exempt: { type: "boolean" },
  },
};

const OPTION: JSONSchema.JSONSchema4 = {
  type: "object",
  additionalProperties: false,
  properties: { resources: { type: "array", items: { oneOf: [{ type: "string" }, SPECIFIER] } } },
};

const callOf = (closer = "close") => (closer === CALLING ? "Call it" : `Call \`${closer}()\``);

/** A writer's close waits behind its writes. Of a mere `close` method, it may be what ends a `run()`. */
const mayEndItsWork = ({ isInferred, type }: Place) =>
  isInferred || !!type.getNonNullableType().getProperty("desiredSize");

export const noMisusedDisposable = defineRule({
  description: "Require a resource to be disposed or closed, and disallow using it afterwards",
  schema: [OPTION],
  prepare(source, option: { resources?: (ResourceSpecifier | string)[] } | undefined) {
    const own = option?.resources?.map((entry) =>
      typeof entry === "string" ? { name: entry, closedBy: [...CLOSERS] } : entry,
    );
    watchResources(source, own ?? []);
  },
  hasSuggestions: true,
  messages: {
    leaked:
      "This is not disposed or passed on along every path{{leaves}}. Bind it with `{{using}}`.",
    unclosed:
      "This is not closed or passed on along every path{{leaves}}. {{close}} in a `finally`.",
    rejection: "This stays open if the `await` on line {{line}} throws. {{cure}}.",
    await: "Await it here.",
    disposed: "Use of `{{name}}`, which was closed on line {{line}}.",
    returned:
      "`{{name}}` from line {{line}} is disposed when the function returns, but this still needs it.",
    pending:
      "`{{name}}` from line {{line}} is closed before this promise settles. Use `return await`.",
    abandoned:
      "`{{name}}` is disposed on line {{line}}, and nothing waits for this work, which needs it.",
    outlived: "`{{name}}` is disposed on line {{line}}, but `{{holder}}` keeps it.",
    forgotten: "This does not dispose of `{{name}}`, which the class made.",
    async: "Nothing waits for an async `[Symbol.dispose]`. Name it `[Symbol.asyncDispose]`.",
    using: "Declare it with `{{using}}`.",
    untypedNode:
      'The types of `node:fs` are missing, so its files are not checked. Install `@types/node`, and list "node" under `types` in tsconfig.json.',
  },
  *reports({ flow, disposables, handles, source }) {
    const untyped = flow.node.type === "Program" && untypedImportIn(source);
    if (untyped) yield { node: untyped, messageId: "untypedNode" };
    for (const debt of disposables.unpaid) {
      const { node, rejection, what, leavesAt } = debt;
      const leaves = leavesAt ? `: the function leaves on line ${leavesAt}` : "";
      const close = callOf(debt.closers?.[0]);
      const { data, suggest } = suggestUsing(flow, debt);
      const cure =
        what === "close" ? `${close} in a \`finally\`` : `Bind it with \`${data.using}\``;
      const messageId = rejection ? "rejection" : what === "close" ? "unclosed" : "leaked";
      yield {
        node,
        messageId,
        data: { ...data, close, cure, leaves, line: lineOf(rejection ?? debt) },
        suggest,
      };
    }
    for (const { end, use } of disposables.deadUses) {
      if (end.place.isTimer) continue;
      const data = { name: end.place.name, line: lineOf(end) };
      yield { node: use.node, messageId: "disposed", data };
    }
    for (const { how, node, place, line, holder } of disposables.escapes) {
      if (place.isTimer || (how === "abandoned" && mayEndItsWork(place))) continue;
      const suggest = how === "pending" ? suggestAwait(flow, node) : undefined;
      yield {
        node,
        messageId: how,
        data: { name: place.name, line, holder: holder?.name },
        suggest,
      };
    }
    for (const { node, place } of flow.lateReturns) {
      if (place.isTimer || handles.escapes.some((escape) => escape.node === node)) continue;
      const data = { name: place.name, line: lineOf(place) };
      yield { node, messageId: "pending", data, suggest: suggestAwait(flow, node) };
    }
    for (const { node, name } of disposables.fields)
      yield { node, messageId: "forgotten", data: { name } };
    if (disposables.asyncDispose) yield { node: flow.node.parent!, messageId: "async" };
  },
});
