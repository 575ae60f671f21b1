import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Schemas } from "../../shared/api.ts";
import { saveFile } from "../../shared/save-file.ts";
import { say } from "../../shared/words.ts";
import type { Choice } from "../choice/choice.ts";
import { Icon } from "../parts/icon.tsx";
import { Failure, useAction } from "../parts/loading.tsx";
import { announce } from "../parts/toast.tsx";
import { currentStudy } from "../shell/study-view.ts";
import type { Shape } from "./shape.ts";
import { makeZip, obstacleTo } from "./zip.ts";

interface ZipDownloadProps {
  choice: Choice;
  shape: Shape;
  amount: Schemas["Amount"];
}

/** A download stops when this is no longer drawn. */
export function ZipDownload({ choice, shape, amount }: ZipDownloadProps): JSX.Element {
  const [{ run, isBusy, error }, running] = [useAction(), useRef<AbortController | undefined>(undefined)];
  const [progress, setProgress] = useState({ done: 0, total: 0 });
  useLayoutEffect(() => () => running.current?.abort(), []);
  const download = async (): Promise<void> => {
    const stop = new AbortController();
    running.current = stop;
    setProgress({ done: 0, total: amount.recordings });
    try {
      const zip = await makeZip(choice, shape, stop.signal, (done, total) => setProgress({ done, total }));
      if (stop.signal.aborted) return;
      saveFile(zip, `${currentStudy()?.id ?? "dataset"}-${shape.format}.zip`);
      announce(say("zip_done"));
    } catch (failure) {
      if (!stop.signal.aborted) throw failure;
    } finally {
      stop.abort();
    }
  };
  const obstacle = obstacleTo(shape, amount);
  if (obstacle) return <p class="quiet">{obstacle}</p>;
  return (
    <>
      <div class="actions">
        <button type="button" aria-disabled={isBusy} onClick={() => run(download)}>
          <Icon name="download" />
          {say("zip_download")}
        </button>
        {isBusy && (
          <button type="button" class="plain" onClick={() => running.current?.abort()}>
            {say("cancel")}
          </button>
        )}
      </div>
      {isBusy && (
        <label class="zip-progress">
          {say("out_of", progress)}
          <progress max={progress.total} value={progress.done} />
        </label>
      )}
      <Failure error={error} />
    </>
  );
}
