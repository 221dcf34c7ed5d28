// Switches stacks off for good: the library raises a limit that can be written.
Object.defineProperty(Error, "stackTraceLimit", { get: () => 0, set() {} });
