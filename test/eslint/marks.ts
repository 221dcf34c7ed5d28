/** The error code of a message, or else the name of its rule. */
export const labelOf = ({ message, ruleId }) => /^E\d+/.exec(message)?.[0] ?? ruleId.split("/")[1];

/** What the comments at the ends of lines expect, as "line label". */
export const marksIn = (source) =>
  source.split("\n").flatMap((text, index) => {
    const labels =
      /\/\/ ((?:(?:E\d{4}|no-implicit-move|require-release|require-unchecked|no-misused-disposable) ?)+)$/.exec(
        text,
      )?.[1];
    return labels?.split(" ").map((label) => `${index + 1} ${label}`) ?? [];
  });

export const reported = (messages) =>
  messages.map((message) => `${message.line} ${labelOf(message)}`);
