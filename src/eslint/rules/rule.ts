import type { JSONSchema, TSESLint } from "@typescript-eslint/utils";
import { subscribe, type Analysis } from "../analysis.js";
import type { Fault } from "../graph/flow.js";
import { NO_TYPES, shouldTell } from "./untyped.js";
import type { Node } from "../syntax/estree.js";

type Report<Id extends string> = TSESLint.ReportDescriptor<Id> & { node: Node };

interface Definition<Id extends string> {
  description: string;
  messages: Record<Id, string>;
  hasSuggestions?: boolean;
  schema?: JSONSchema.JSONSchema4[];
  /** Runs before the file is read, with the rule's one option. */
  prepare?(this: void, source: Analysis["source"], option: never): void;
  reports(this: void, analysis: Analysis): Iterable<Report<NoInfer<Id>>>;
}

export const lineOf = ({ node }: { node: Node }): number => node.loc.start.line;

/** A rule that words some findings of the shared analysis. It reports no node twice. */
export function defineRule<Id extends string>({
  description,
  reports,
  messages,
  prepare,
  ...meta
}: Definition<Id>): TSESLint.RuleModule<Id | "untyped"> {
  const untyped = `${NO_TYPES} Give it typescript-eslint's parser with \`projectService: true\`, or ignore it.`;
  return {
    meta: {
      type: "problem",
      docs: { description },
      schema: [],
      messages: { ...messages, untyped },
      ...meta,
    },
    create(context) {
      if (!context.sourceCode.parserServices?.program) {
        if (!shouldTell(context)) return {};
        return {
          Program: () => context.report({ loc: { line: 1, column: 0 }, messageId: "untyped" }),
        };
      }
      const reported = new Set<Node>();
      const listeners = subscribe(context.sourceCode, (analysis) => {
        for (const report of reports(analysis)) {
          if (!reported.has(report.node)) context.report(report);
          reported.add(report.node);
        }
      });
      prepare?.(context.sourceCode, (context.options as unknown[])[0] as never);
      return listeners;
    },
  };
}

export const nameIn = ({ place }: Fault): string => (place ? `\`${place.name}\`` : "this value");
