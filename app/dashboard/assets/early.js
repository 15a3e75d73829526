// Runs the scripts that the first page needs as soon as Streamlit has called the server, in the wait for its answer.
function loadEarly(paths) {
  const watcher = new PerformanceObserver(entries => {
    if (entries.getEntries().some(entry => entry.name.endsWith("/host-config"))) {
      watcher.disconnect();
      setTimeout(() => paths.forEach(path => import(path).catch(() => {})), 30);
    }
  });
  watcher.observe({type: "resource"});
}
