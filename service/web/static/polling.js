// Asking the server again and again, but only while someone is looking.

/** Runs `task` now and every so many seconds. Returns a function that runs it at once. */
export function poll(seconds, task) {
  let timer;
  let last = Promise.resolve();
  const run = () => {
    clearTimeout(timer);
    last = last.then(async () => {
      if (!document.hidden) await task();
      clearTimeout(timer);
      timer = setTimeout(run, 1000 * seconds);
    });
  };
  document.addEventListener("visibilitychange", run);
  run();
  return run;
}
