// The console: signs in with a link's code, then shows the page that the address names after its #.
import { type JSX, render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { api, codeOf } from "../shared/api.ts";
import { say } from "../shared/words.ts";
import { Loaded, useLoad } from "./loading.tsx";
import { Overview } from "./overview.tsx";
import { Participant } from "./participant.tsx";
import { Participants } from "./participants.tsx";
import { Heading } from "./parts.tsx";
import { Taskset } from "./taskset.tsx";

type Entry = "signed_in" | "signed_out" | "link_spent";

const root: HTMLElement = document.getElementById("console") ?? document.body;

function linkCode(): string | null {
  return new URLSearchParams(location.hash.slice(1)).get("code");
}

async function enter(): Promise<Entry> {
  const isRefusal = (error: unknown): false => {
    if (codeOf(error) === "unauthenticated" || codeOf(error) === "forbidden") return false;
    throw error;
  };
  const code = linkCode();
  if (code) {
    await api("POST /console/sign-in", { body: { code } }).catch(isRefusal);
    history.replaceState(null, "", location.pathname);
  }
  if (await api("GET /console/me").catch(isRefusal)) return "signed_in";
  return code ? "link_spent" : "signed_out";
}

async function signOut(): Promise<void> {
  await api("POST /console/sign-out").finally(() => location.reload());
}

function Console(): JSX.Element {
  const entry = useLoad(enter, "");
  const [hash, setHash] = useState(location.hash);
  useEffect(() => addEventListener("hashchange", () => (linkCode() ? location.reload() : setHash(location.hash))), []);
  const address = new URL(hash.startsWith("#/") ? `/${hash.replace(/^#[/\\]+/, "")}` : "/", location.origin);
  const [, section = "", id = ""] = address.pathname.split("/");
  const link = (to: string, name: string): JSX.Element => (
    <a class="button plain" href={`#/${to}`} aria-current={section === to ? "page" : undefined}>
      {say(name)}
    </a>
  );
  return (
    <>
      <header class="masthead">
        <p class="brand">
          <img src={root.dataset.icon} alt="" height="32" />
          {document.body.dataset.program}
        </p>
        {entry.value === "signed_in" && (
          <nav aria-label={say("menu")}>
            {link("", "overview")}
            {link("participants", "participants")}
            <button type="button" class="plain" onClick={signOut}>
              {say("sign_out")}
            </button>
          </nav>
        )}
      </header>
      <main>
        <Loaded from={entry}>
          {(state) => {
            if (state !== "signed_in") return <SignedOut why={state} />;
            if (section === "tasksets") return <Taskset key={id} id={id} />;
            if (section !== "participants") return <Overview />;
            return id ? <Participant key={id} id={id} /> : <Participants q={address.searchParams.get("q") ?? ""} />;
          }}
        </Loaded>
      </main>
    </>
  );
}

function SignedOut({ why }: { why: Entry }): JSX.Element {
  return (
    <>
      <Heading>{say("sign_in")}</Heading>
      {why === "link_spent" && <p class="notice">{say("link_spent")}</p>}
      <p>{say("how_to_sign_in")}</p>
      <p>
        <code>npx sayso console</code>
      </p>
    </>
  );
}

render(<Console />, root);
