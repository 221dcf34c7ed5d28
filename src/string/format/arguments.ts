// The arguments that a literal template needs, worked out by the type checker.

/** Walks the placeholders: `Next` grows with each `{}`, and `Keys` gathers the others. */
type Scan<S, Next extends unknown[] = [], Keys = never> = S extends `${string}{${infer Rest}`
  ? Rest extends `{${infer After}`
    ? Scan<After, Next, Keys>
    : Rest extends `${infer Hole}}${infer After}`
      ? KeyOf<Hole> extends ""
        ? Scan<After, [...Next, ...Star<Hole>, unknown], Keys | Counts<Hole>>
        : Scan<After, [...Next, ...Star<Hole>], Keys | KeyOf<Hole> | Counts<Hole>>
      : unknown[]
  : [...Cover<Next, Extract<Keys, `${number}`>>, ...Named<Exclude<Keys, `${number}`>>];

type KeyOf<Hole> = Hole extends `${infer Key}:${string}`
  ? KeyOf<Key>
  : Hole extends `${infer Key} `
    ? KeyOf<Key>
    : Hole;

/** `.*` takes the precision from an argument of its own. */
type Star<Hole> = Hole extends `${string}.*${string}` ? [number] : [];

/** The arguments that `width$` and `.precision$` name. */
type Counts<Hole> = Hole extends `${string}:${infer Spec}`
  ? Spec extends `${string}${"<" | "^" | ">"}${infer Rest}`
    ? Counts<`:${Rest}`>
    : Spec extends `${infer Width}.${infer Precision}`
      ? Count<Width> | Count<Precision>
      : Count<Spec>
  : never;

type Count<S> = S extends `0$${string}`
  ? "0"
  : S extends `${"+" | "-" | "#" | "0"}${infer Rest}`
    ? Count<Rest>
    : S extends `${infer Key}$${string}`
      ? Key
      : never;

/** Grows `Args` until it has each of `Positions`. */
type Cover<Args extends unknown[], Positions> = [Positions] extends [keyof Args]
  ? Args
  : Args["length"] extends 64
    ? unknown[]
    : Cover<[...Args, unknown], Positions>;

type Named<Names> = [Names] extends [never] ? [] : [Record<Names & string, unknown>];

/**
 * The arguments that a template needs: one for each position, and then an object with the names.
 * Any arguments pass for a template that is not a literal.
 *
 * @group Strings
 */
export type FormatArguments<Template extends string> = string extends Template
  ? unknown[]
  : Scan<Template> extends infer Args extends unknown[]
    ? Args
    : never;
