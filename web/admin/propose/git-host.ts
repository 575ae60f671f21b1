// The addresses of a git host's own pages. Whoever opens one signs in there; Sayso holds no credentials.
import type { Schemas } from "../../shared/api.ts";
import type { Edit } from "./program.ts";

/** GitHub refuses an address of more than 8,191 bytes. This leaves room for its way through the sign-in page. */
const MAX_ADDRESS: number = 6000;
/** As much as can be pasted into a host's editor with ease. */
const MAX_PASTED: number = 100_000;

export interface Step {
  edit: Edit;
  address: string;
  /** GitHub fills in only a new file. An existing one opens as it is, and the text is pasted over it. */
  how: "filled" | "pasted" | "deleted";
}

export interface Host {
  name: "GitHub" | "GitLab";
  /** The first commit makes `branch`, and the rest go onto it. Undefined if a file does not fit. */
  steps: (edits: Edit[], branch: string) => Step[] | undefined;
  upload: (folder: string) => string;
  request: (branch: string, title: string) => string;
}

export function hostOf({ url, branch: main, folder }: Schemas["Repository"]): Host | undefined {
  const { hostname } = new URL(url);
  const isGitLab = /(^|\.)gitlab\./.test(hostname);
  if (!isGitLab && !/(^|\.)(github\.|ghe\.com$)/.test(hostname)) return undefined;
  const inRepository = (path: string): string => [folder, path].filter(Boolean).join("/");
  const page = (path: string[], query: Record<string, string> = {}): string => {
    const parts = path.flatMap((part) => part.split("/")).filter(Boolean);
    const search = String(new URLSearchParams(query));
    return `${url}${isGitLab ? "/-" : ""}/${parts.map(encodeURIComponent).join("/")}${search && `?${search}`}`;
  };
  const step = (edit: Edit, from: string, onto: string): Step => {
    const [path, text] = [inRepository(edit.path), edit.text];
    if (text === null) return { edit, how: "deleted", address: page([isGitLab ? "blob" : "delete", from, path]) };
    if (isGitLab) {
      const query = { content: text, branch_name: onto };
      const address = edit.is_new
        ? page(["new", from], { file_name: path, ...query })
        : page(["edit", from, path], query);
      return { edit, how: "filled", address };
    }
    if (edit.is_new) return { edit, how: "filled", address: page(["new", from], { filename: path, value: text }) };
    return { edit, how: "pasted", address: page(["edit", from, path]) };
  };
  const fits = ({ edit, address }: Step): boolean =>
    address.length <= MAX_ADDRESS && (edit.text ?? "").length <= MAX_PASTED;
  return {
    name: isGitLab ? "GitLab" : "GitHub",
    steps: (edits, branch) => {
      const steps = edits.map((edit, at) => step(edit, at === 0 ? main : branch, branch));
      return steps.every(fits) ? steps : undefined;
    },
    upload: (within) => page([isGitLab ? "tree" : "upload", main, inRepository(within)]),
    request: (branch, title) =>
      isGitLab
        ? page(["merge_requests/new"], {
            "merge_request[source_branch]": branch,
            "merge_request[target_branch]": main,
            "merge_request[title]": title,
          })
        : page(["compare", `${main}...${branch}`], { quick_pull: "1", title }),
  };
}
