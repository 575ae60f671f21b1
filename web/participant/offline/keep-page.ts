// Asks the service worker to keep this page on the device.
export async function keepPage(): Promise<void> {
  try {
    const workers = navigator.serviceWorker;
    const ask = async (): Promise<void> => (await workers.ready).active?.postMessage(location.pathname);
    // A worker that is being replaced may never get the message.
    workers.addEventListener("controllerchange", ask);
    // With no network this fails or hangs, but a worker from an earlier visit is still there.
    workers.register("/service-worker.js").catch(() => {});
    await ask();
  } catch {
    // Some private windows have no service worker. There, only a reload needs the network.
  }
}
