// Streamlit adds to the history whenever the address changes, and drops the address's parameters between pages.
// Here only a change of page adds to it, and the parameters go along, to a new tab too.
if (!window.eigenbreakHistory) {
  window.eigenbreakHistory = true;
  const push = history.pushState.bind(history);
  history.pushState = (state, title, address) => {
    const next = new URL(address, location.href);
    if (next.pathname === location.pathname) return history.replaceState(state, title, next);
    next.search ||= location.search;
    push(state, title, next);
  };
  for (const kind of ["pointerdown", "focusin"]) {
    document.addEventListener(kind, event => {
      const link = event.target.closest?.("a[href]:not([download])");
      if (link?.origin === location.origin && !link.hash) link.search = location.search;
    }, true);
  }
}
