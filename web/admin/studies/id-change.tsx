import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say, sayCount } from "../../shared/words.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { refresh } from "../parts/loading.tsx";
import { announce } from "../parts/toast.tsx";
import { inParts } from "./ids.ts";

interface ChangeProps {
  study: string;
  ids: string[];
  action: Schemas["IdAction"];
  onDone: () => void;
  onClose: () => void;
}

export function ChangeIds({ study, ids, action, onDone, onClose }: ChangeProps): JSX.Element {
  const change = async (): Promise<void> => {
    let changed = 0;
    for (const part of inParts(ids)) {
      const body = { ids: part, action };
      changed += (await api("POST /studies/{id}/external-ids/change", { path: { id: study }, body })).changed;
    }
    const passed = ids.length - changed;
    announce(
      `${say(`ids_${action}_done`, { count: changed })} ${passed > 0 ? say("ids_passed", { count: passed }) : ""}`,
    );
    onDone();
    refresh();
  };
  const what = ids.length === 1 ? (ids[0] ?? "") : sayCount("ids_count", ids.length);
  return (
    <FormDialog
      title={say(`ids_${action}_title`, { what })}
      confirm={say(`ids_${action}`)}
      danger={action === "delete"}
      act={change}
      onClose={onClose}
    >
      <p>{say(`ids_${action}_about`)}</p>
    </FormDialog>
  );
}
