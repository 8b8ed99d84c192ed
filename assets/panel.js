// A panel: its title, its own options, and the content that the server drew for it.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;

  const unfolded = () => E.store.view.open.split(",").filter(Boolean);
  E.isOpen = (panel) => !panel.folded || unfolded().includes(panel.id) || Boolean(E.store.staged?.includes(panel.id));
  E.unfold = (id, open = true) => {
    // This changes the link but no plot, so the panels that are up to date stay so.
    const { panels, version } = E.store;
    const kept = Object.entries(panels).map(([name, panel]) => [name, panel.version === version ? { ...panel, version: version + 1 } : panel]);
    E.update({ panels: Object.fromEntries(kept) });
    E.setView({ open: [...unfolded().filter((other) => other !== id), ...(open ? [id] : [])].join(",") });
  };

  // Two pages hold the first panel and one more row: the tool that the user opened last, or the page's choice.
  E.inBrief = (id) => {
    const { spec, result } = E.store;
    const [first, ...rest] = spec.panels.filter((panel) => result.shown?.includes(panel.id));
    if (spec.briefPanels) return id === first?.id || spec.briefPanels.includes(id);
    const tool = unfolded().findLast((name) => rest.some((panel) => panel.id === name));
    const more = tool ? [tool] : rest.filter((panel) => panel.inBrief).map((panel) => panel.id);
    return [first?.id, ...more.slice(0, 2)].includes(id);
  };

  // Sentences that ask for a click or a drag make no sense on paper.
  const withHints = (caption) =>
    caption
      .split(/((?:\*\*)?\b(?:Click|Drag) .*?\.(?:\*\*)?(?= |$))/)
      .map((part, key) => h("span", { key, className: key % 2 ? "hint" : null }, E.rich(part)));

  const Options = ({ panel, error }) => {
    const values = E.useStore((s) => s.options[panel.id]);
    const offered = E.useStore((s) => s.result.answer?.choices) ?? {};
    const choices = Object.fromEntries(panel.fields.map(({ name }) => [name, offered[`${panel.id}.${name}`]]));
    const onChange = (path, value, replaces) =>
      E.change({ options: E.withValue(E.store.options, `${panel.id}.${path}`, value) }, replaces ? null : `${panel.id}.${path}`);
    return h(E.Form, { fields: panel.fields, scope: panel.id, values, error, choices, onChange });
  };

  const SaveMenu = ({ panel, section, count }) => {
    const formats = { png: "PNG image", svg: "SVG image", csv: "Numbers (CSV)" };
    const save = (index, format) => {
      const div = section.current.querySelectorAll(".js-plotly-plot")[index];
      E.savePlot(div, panel.title, `${E.store.spec.name}-${panel.id}${index ? `-${index + 1}` : ""}`, format);
    };
    return h("details", { className: "menu" },
      h("summary", { "aria-label": `Save the plot: ${E.bare(panel.title)}` }, "Save"),
      h("div", { className: "links" },
        Array.from({ length: count }, (_, index) =>
          Object.entries(formats).map(([format, label]) =>
            h("button", { key: format, type: "button", onClick: () => save(index, format) }, count > 1 ? `Plot ${index + 1}: ${label}` : label)))));
  };

  // A click changes other panels, some of them late. The page then scrolls to keep the clicked plot where it was, so
  // that the next click lands where it is aimed. That ends when the user scrolls, types or leaves the panel.
  let holding;
  const holdInPlace = (plot) => {
    holding?.abort();
    const { signal } = (holding = new AbortController());
    const { top } = plot.getBoundingClientRect();
    const { style } = document.documentElement;
    let ours = scrollY;
    const sizes = new ResizeObserver(() => {
      if (scrollY !== ours || !plot.clientWidth) return holding.abort();
      scrollBy(0, plot.getBoundingClientRect().top - top);
      return (ours = scrollY);
    });
    style.overflowAnchor = "none"; // The browser's own scrolling could not be told from the user's.
    document.querySelectorAll(".first-screen, .panel").forEach((part) => sizes.observe(part));
    signal.addEventListener("abort", () => (sizes.disconnect(), (style.overflowAnchor = "")));
    addEventListener("scroll", () => scrollY !== ours && holding.abort(), { signal });
    addEventListener("pointermove", ({ target }) => plot.closest(".panel").contains(target) || holding.abort(), { signal });
    addEventListener("keydown", () => holding.abort(), { signal });
  };
  const click = (panel, x, y) => {
    holdInPlace(document.querySelector(`#panel-${panel.id} .plot-area`));
    E.click({ panel: panel.id, x, y });
  };

  const Content = React.memo(({ panel, content }) =>
    h("div", { className: "content" },
      content.lead && h("p", { className: "lead" }, E.rich(content.lead)),
      h(E.Facts, content),
      h("div", { className: "figures" },
        content.figures.map((figure, key) =>
          h(E.Plot, { key, figure, title: panel.title, onClick: panel.clickable && !key ? (x, y) => click(panel, x, y) : null }))),
      panel.widgets.map((name) => h(E[name], { key: name, panel, content })),
      content.caption && h("p", { className: "caption" }, withHints(content.caption)),
      content.tables.map((table, key) => h(E.Table, { key, table, name: panel.title })),
      h(E.Actions, content)));

  E.Panel = ({ name }) => {
    const panel = E.store.spec.panels.find(({ id }) => id === name);
    const section = React.useRef();
    const { content, error, busy } = E.useStore((s) => s.panels[name]) ?? {};
    const shown = E.useStore((s) => !(E.Stage && s.view.mode === "present") && (s.result.shown?.includes(name) ?? panel.first));
    const open = E.useStore(() => E.isOpen(panel));
    const inBrief = E.useStore(() => E.inBrief(name));
    const stale = E.useStore((s) => s.panels[name]?.version !== s.version && !s.error);
    const working = E.useStore((s) => Boolean(s.result.slow?.includes(name) || !s.panels[name])) && stale && open;

    React.useEffect(() => {
      if (!shown) return undefined;
      // A panel counts as in view once more than its title shows.
      const watcher = new IntersectionObserver((entries) => E.setInView(name, entries.at(-1).isIntersecting), {
        rootMargin: panel.first ? "0px" : "0px 0px -40px 0px",
      });
      watcher.observe(section.current);
      return () => (watcher.disconnect(), E.setInView(name, false));
    }, [shown]);
    if (!shown) return null;

    const title = E.rich(panel.title);
    const atField = panel.fields.some((field) => field.name === error?.field.split(".")[0]);
    const kinds = ["first", "wide", "folded"].filter((kind) => panel[kind]).join(" ");
    return h("section", {
        ref: section, id: `panel-${name}`, className: `panel card ${kinds}`, "aria-busy": stale && open,
        "data-working": working, "data-brief": inBrief, "data-outdated": Boolean(error),
      },
      h("header", null,
        h("h2", null, panel.folded ? h("button", { type: "button", "aria-expanded": open, onClick: () => E.unfold(name, !open) }, title) : title),
        panel.folded && !open && h("span", { className: "help" }, panel.folded),
        h("span", { className: "working" }, working && (busy ?? "Working…")),
        panel.first && h(E.Switches),
        open && content?.figures.length > 0 && h(SaveMenu, { panel, section, count: content.figures.length })),
      open &&
        h("div", { className: "panel-body" },
          panel.fields.length > 0 && h(Options, { panel, error }),
          h("div", { className: "result" },
            error && !atField && h("p", { className: "error", role: "alert" }, E.sentence(error.message)),
            content ? h(Content, { panel, content }) : !error && h("div", { className: "placeholder" }))),
      panel.first && h(E.Compared),
      panel.first && h(E.Warnings));
  };
})();
