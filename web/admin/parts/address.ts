// Every state of the console is an address after the #, which the server never sees.
export type Params = Record<string, string | string[] | undefined>;

/** The study that the whole console is narrowed to, which alone stands before the #. */
export const CHOSEN_STUDY: string | undefined = new URLSearchParams(location.search).get("study") || undefined;

export function here(): URL {
  const { hash, origin } = location;
  return new URL(hash.startsWith("#/") ? `/${hash.replace(/^#[/\\]+/, "")}` : "/", origin);
}

export function param(name: string): string {
  return here().searchParams.get(name) ?? "";
}

/** The parameter if it is one of `choices`, else the first of those. */
export function choice<T extends string>(name: string, choices: readonly [T, ...T[]]): T {
  return choices.find((known) => known === param(name)) ?? choices[0];
}

/** Empty parameters are left out. */
export function href(path: string, params: Params = {}, kept: string = ""): string {
  const query = new URLSearchParams(kept);
  for (const [name, values] of Object.entries(params)) {
    query.delete(name);
    for (const value of [values ?? []].flat()) if (value) query.append(name, value);
  }
  const written = String(query).replaceAll("%3A", ":");
  return `#${path}${written && `?${written}`}`;
}

/** This address with other parameters, back on the first page unless `after` is among them. */
export function hereWith(changes: Params): string {
  return href(here().pathname, { after: undefined, ...changes }, here().search);
}

export function go(to: string, how: "assign" | "replace" = "assign"): void {
  location[how](to);
}
