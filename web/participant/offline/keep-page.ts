// Asks the service worker to keep this page on the device.
export async function keepPage(): Promise<void> {
  try {
    // With no network this fails, but a worker from an earlier visit is still there.
    await navigator.serviceWorker.register("/service-worker.js").catch(() => {});
    (await navigator.serviceWorker.ready).active?.postMessage(location.pathname);
  } catch {
    // Some private windows have no service worker. There, only a reload needs the network.
  }
}
