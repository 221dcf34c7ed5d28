import type { ParserServicesWithTypeInformation, TSESLint } from "@typescript-eslint/utils";
import { findUnpaid } from "./checks/debts.js";
import { findClashes, type Clash } from "./checks/loans.js";
import { findDeadUses, type DeadUse } from "./checks/moves.js";
import type { Debt, Flow } from "./flow/flow.js";
import { Reader } from "./flow/reader.js";
import { Types } from "./flow/types.js";

/** All that was found in one function. */
export interface Analysis {
  readonly flow: Flow;
  readonly deadUses: readonly DeadUse[];
  readonly clashes: readonly Clash[];
  readonly unpaid: readonly Debt[];
}

type Source = Readonly<TSESLint.SourceCode>;
type Subscriber = (analysis: Analysis) => void;

/** The rules that wait for the analysis of a file that is being linted. */
const subscribers = new WeakMap<Source, Subscriber[]>();

const NO_TYPES = `ownership-ts/eslint knows handles by their types, and this file has no type information. Add this to eslint.config.js:

  import tseslint from "typescript-eslint";
  …
  { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser, parserOptions: { projectService: true } } }
`;

/**
 * Has `subscriber` called with each function's analysis. The first rule to ask gets the listeners
 * that make it, and so the work is done once for them all.
 */
export function subscribe(source: Source, subscriber: Subscriber): TSESLint.RuleListener {
  if (subscribers.get(source)?.push(subscriber)) return {};
  if (!source.parserServices?.program) throw new Error(NO_TYPES);
  const all = [subscriber];
  subscribers.set(source, all);
  const reader = new Reader(
    source,
    new Types(source.parserServices as ParserServicesWithTypeInformation),
  );

  return reader.listen((flows) => {
    subscribers.delete(source);
    for (const flow of flows) {
      const analysis = {
        flow,
        deadUses: findDeadUses(flow),
        clashes: findClashes(flow),
        unpaid: findUnpaid(flow),
      };
      for (const notify of all) notify(analysis);
    }
  }) as TSESLint.RuleListener;
}
