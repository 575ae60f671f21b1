import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Opener } from "../parts/dialog.tsx";
import { Badge, When } from "../parts/facts.tsx";
import { Empty } from "../parts/heading.tsx";
import { useLoad } from "../parts/loading.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { Ending, hasEnded } from "./ending.tsx";
import { columnsFor, nameOfMember, Studies } from "./labels.tsx";
import { EditMember, isSelf, LinkMember, type MemberDialogProps, RemoveMember } from "./member.tsx";

type Member = Schemas["StaffMember"];

const COLUMNS: Column<Member>[] = [
  {
    name: say("member"),
    cell: (member) => (
      <>
        <bdi class="named">{nameOfMember(member.email, member.id)}</bdi>{" "}
        {isSelf(member) && <Badge tone="info">{say("you")}</Badge>}
      </>
    ),
  },
  { name: say("role"), cell: ({ role }) => say(`role_${role}`) },
  { name: say("studies"), cell: ({ studies }) => <Studies of={studies} /> },
  { name: say("access_ends"), cell: ({ expires_at }) => <Ending at={expires_at} /> },
  {
    name: say("last_signed_in"),
    cell: ({ signed_in_at }) =>
      signed_in_at ? <When at={signed_in_at} short /> : <Badge>{say("status_invited")}</Badge>,
  },
];

function Controls({ member, canLink }: { member: Member; canLink: boolean }): JSX.Element {
  const control = (label: string, Form: (props: MemberDialogProps) => JSX.Element): JSX.Element => (
    <Opener class="plain small" label={label} name={`${label}: ${nameOfMember(member.email, member.id)}`}>
      {(close) => <Form member={member} onClose={close} />}
    </Opener>
  );
  return (
    <div class="actions row-actions">
      {canLink && !hasEnded(member.expires_at) && control(say("staff_link"), LinkMember)}
      {control(say("edit"), EditMember)}
      {control(say("remove"), RemoveMember)}
    </div>
  );
}

export function Members(): JSX.Element {
  const page = usePage((query) => api("GET /staff", { query }), "");
  const canLink = useLoad(() => api("GET /console/methods")).last?.methods.some(({ id }) => id === "link") ?? false;
  const controls: Column<Member> = {
    name: say("change"),
    look: "control",
    cell: (member) => member.can_manage && <Controls member={member} canLink={canLink} />,
  };
  return (
    <Paged from={page} empty={<Empty title={say("none")} />}>
      {(members) => (
        <Table
          name={say("members")}
          rows={members}
          columns={columnsFor(members, [...COLUMNS, controls])}
          keyOf={({ id }) => id}
        />
      )}
    </Paged>
  );
}
