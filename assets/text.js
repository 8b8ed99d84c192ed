// Renders the server's content. Text only ever becomes text nodes; see epidash/ui/markup.py.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const MARK = /_\{([^}]*)\}|\^\{([^}]*)\}|\*\*(.+?)\*\*(?!\*)/;

  E.rich = (text) =>
    String(text)
      .split(MARK)
      .map((part, i) => (!part || i % 4 === 0 ? part : h(["sub", "sup", "strong"][(i % 4) - 1], { key: i }, E.rich(part))));
  E.bare = (text) => text.replace(new RegExp(MARK, "g"), "$1$2$3");

  // A refusal as a sentence by itself: names in backticks get quotation marks.
  E.sentence = (message) => message.replace(/`([^`]*)`/g, "“$1”").replace(/^line /, "Line ");

  E.Button = ({ label, kind = "", ...props }) => h("button", { type: "button", className: `button ${kind}`, ...props }, label);

  E.Facts = ({ facts }) =>
    facts.length > 0 &&
    h("dl", { className: "facts" },
      facts.map((fact, i) =>
        h("div", { key: i },
          h("dt", null, E.rich(fact.label)),
          h("dd", { className: "value" }, E.rich(fact.value)),
          fact.note && h("dd", { className: "note" }, E.rich(fact.note)))));

  const Action = ({ label, params, href, kind = "button" }) =>
    href
      ? h("a", { href, className: kind }, E.rich(label))
      : h("button", { type: "button", className: kind, onClick: () => E.undoable("Undo the change", () => E.setParams(params)) }, E.rich(label));

  E.Actions = ({ actions }) =>
    actions.length > 0 &&
    h("div", { className: "actions" }, actions.map((action, key) => h(Action, { key, ...action })));

  E.Table = ({ table: { title, head, rows }, name }) =>
    h("div", { className: "table", tabIndex: 0, role: "group", "aria-label": E.bare(title || `${name}: table`) },
      h("table", { style: { minWidth: head.length > 4 ? `${head.length * 6}rem` : null } },
        title && h("caption", null, E.rich(title)),
        h("thead", null, h("tr", null, head.map((cell, key) => h(cell ? "th" : "td", { key }, E.rich(cell))))),
        h("tbody", null,
          rows.map((row, key) =>
            h("tr", { key }, row.map((cell, i) => h(i ? "td" : "th", { key: i, scope: i ? null : "row" }, E.rich(cell))))))));

  E.Answer = () => {
    const answer = E.useStore((s) => s.result.answer);
    const outdated = E.useStore((s) => Boolean(s.error));
    if (!answer) return h("section", { className: "answer", "aria-busy": !outdated });
    return h("section", { className: `answer ${answer.tone}`, "aria-label": "The answer", "data-outdated": outdated },
      h("div", { className: "sentences" },
        h("p", { className: "headline", "aria-live": "polite", "aria-atomic": true }, E.rich(answer.headline)),
        answer.why && h("p", { className: "why" }, E.rich(answer.why))),
      h(E.Facts, answer),
      h(E.Actions, answer));
  };

  E.Warnings = () => {
    const { warnings = [], warningActions: actions } = E.useStore((s) => s.result.answer) ?? {};
    return warnings.map((text, key) =>
      h("p", { key, className: "warning" }, E.rich(text), actions[key] && " ", actions[key] && h(Action, { ...actions[key], kind: "link" })));
  };

  E.Notices = ({ problems }) => {
    const [dismissed, dismiss] = React.useState(false);
    const message = E.useStore((s) => (s.error ? `${E.sentence(s.error.message)} The last good result is still shown.` : s.trouble));
    return h(React.Fragment, null,
      problems.length > 0 && !dismissed &&
        h("div", { className: "notice", role: "alert" },
          h("strong", null, "This link could not be read in full. Defaults stand in for what was refused."),
          h("ul", null, problems.map((problem, key) => h("li", { key }, problem))),
          h(E.Button, { label: "Dismiss", onClick: () => dismiss(true) })),
      h("div", { className: "toast", role: "alert" }, message || null));
  };
})();
