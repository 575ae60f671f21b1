import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { FormDialog, Opener } from "../parts/dialog.tsx";
import { When } from "../parts/facts.tsx";
import { Empty } from "../parts/heading.tsx";
import { refresh } from "../parts/loading.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { announce } from "../parts/toast.tsx";
import { Ending } from "./ending.tsx";
import { columnsFor, nameOfMember, Studies } from "./labels.tsx";

type Token = Schemas["TokenView"];

const COLUMNS: Column<Token>[] = [
  { name: say("token_name"), cell: (token) => <bdi class="named">{nameOf(token)}</bdi> },
  { name: say("role"), cell: ({ role }) => say(`role_${role}`) },
  { name: say("studies"), cell: ({ studies }) => <Studies of={studies} /> },
  { name: say("made_by"), cell: ({ maker_email, maker_id }) => <bdi>{nameOfMember(maker_email, maker_id)}</bdi> },
  { name: say("last_used"), cell: ({ used_at }) => (used_at ? <When at={used_at} short /> : say("never")) },
  { name: say("expires"), cell: ({ expires_at }) => <Ending at={expires_at} /> },
  { name: say("revoke"), look: "control", cell: (token) => token.can_manage && <Revoke token={token} /> },
];

function nameOf({ name, id }: Token): string {
  return name || id.slice(0, 8);
}

function Revoke({ token }: { token: Token }): JSX.Element {
  const name = nameOf(token);
  const revoke = async (): Promise<void> => {
    await api("DELETE /tokens/{id}", { path: { id: token.id } });
    announce(say("token_revoked"));
    refresh();
  };
  return (
    <div class="actions row-actions">
      <Opener class="plain small" label={say("revoke")} name={`${say("revoke")}: ${name}`}>
        {(close) => (
          <FormDialog title={say("revoke_token", { name })} confirm={say("revoke")} danger act={revoke} onClose={close}>
            <p>
              {say("revoke_token_about")} {say("cannot_undo")}
            </p>
          </FormDialog>
        )}
      </Opener>
    </div>
  );
}

export function Tokens(): JSX.Element {
  const page = usePage((query) => api("GET /tokens", { query }), "");
  return (
    <>
      <p class="quiet">{say("tokens_about")}</p>
      <Paged from={page} empty={<Empty title={say("no_tokens")} />}>
        {(tokens) => (
          <Table name={say("tokens")} rows={tokens} columns={columnsFor(tokens, COLUMNS)} keyOf={({ id }) => id} />
        )}
      </Paged>
    </>
  );
}
