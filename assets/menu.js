// The menu, whose links lead back to what this tab last showed on each page. The home page loads this too.
(() => {
  const E = (window.epidash ??= {});
  const LONGEST_WAIT_MS = 2000;
  const unsaved = new Map(); // For a browser that allows no storage.

  // Values that last as long as the tab.
  E.session = {
    get(key) {
      try {
        return unsaved.get(key) ?? JSON.parse(sessionStorage.getItem(`epidash.${key}`));
      } catch {
        return null;
      }
    },
    set(key, value) {
      try {
        sessionStorage.setItem(`epidash.${key}`, JSON.stringify(value));
        unsaved.delete(key);
      } catch {
        unsaved.set(key, value);
      }
    },
  };

  // The link to what this tab last showed on a page, or null.
  E.lastLink = (page) => {
    const link = E.session.get(`link.${page}`);
    return typeof link === "string" && link.startsWith(`${page}?`) ? link : null;
  };

  const aim = (anchor) => (anchor.search = E.lastLink(anchor.dataset.page)?.slice(anchor.dataset.page.length) ?? "");
  const aimAll = () => document.querySelectorAll("a[data-page]").forEach(aim);
  addEventListener("pageshow", aimAll);
  aimAll();

  E.keepLink = (page, link) => {
    E.session.set(`link.${page}`, link);
    document.querySelectorAll(`a[data-page="${page}"]`).forEach(aim);
  };

  // A value typed just before the click is still on its way to the server, which alone writes links.
  addEventListener("click", (event) => {
    const anchor = event.target.closest?.("a[data-page], a.brand");
    if (!anchor || !E.store?.spec || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const deadline = performance.now() + LONGEST_WAIT_MS;
    const leave = () => {
      if (!E.isAnswered() && performance.now() < deadline) return void setTimeout(leave, 20);
      E.keep();
      location.assign(anchor.href);
    };
    leave();
  });

  const close = (keep) => document.querySelectorAll(".site-nav details[open]").forEach((menu) => (menu.open = keep(menu)));
  addEventListener("click", ({ target }) => close((menu) => menu.contains(target) && !target.closest("a")));
  addEventListener("keydown", ({ key }) => key === "Escape" && !E.store && close(() => false));
})();
