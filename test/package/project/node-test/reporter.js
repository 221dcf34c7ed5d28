/** Prints a line of JSON for each test: its name, and its message if it failed. */
export default async function* reporter(events) {
  for await (const { type, data } of events) {
    if (type === "test:pass" || type === "test:fail")
      yield `${JSON.stringify([data.name, data.details.error?.message])}\n`;
  }
}
