/** One piece of clean-up. A step that throws does not stop the next. */
export type Step = () => unknown;

function describe(error: unknown): string {
  try {
    // A long chain is cut short, or each message would repeat all those before it.
    return String(error).slice(0, 2000);
  } catch {
    return `a thrown ${typeof error}`;
  }
}

/** Throws the errors as `using` would: each later one suppresses those before it. */
function raise(errors: unknown[]): void {
  if (!errors.length) return;
  throw errors.reduce((suppressed, error) =>
    Object.assign(
      typeof SuppressedError === "function" ? new SuppressedError(error, suppressed) : new Error(),
      {
        name: "SuppressedError",
        message: `${describe(error)}\nIt was thrown while this error was on its way out:\n${describe(suppressed)}`,
        error,
        suppressed,
      },
    ),
  );
}

export function runSteps(steps: Iterable<Step>, errors: unknown[] = []): void {
  for (const step of steps) {
    try {
      step();
    } catch (error) {
      errors.push(error);
    }
  }
  raise(errors);
}

export async function runStepsAsync(steps: Iterable<Step>, errors: unknown[] = []): Promise<void> {
  for (const step of steps) {
    try {
      await step();
    } catch (error) {
      errors.push(error);
    }
  }
  raise(errors);
}
