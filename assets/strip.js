// On a paper's page: the strip that says whose epidemic it shows, and R0 and the doubling time as controls.
// epidash/ui/pages/_paper/strip.py gives their content.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const KEPT = "strip.outbreak";
  const SPREAD = ["r0", "doubling_days"];

  // The server takes either one in place of the model's own rates, and answers with those rates.
  const Spread = () => {
    const params = E.useStore((s) => s.params);
    const found = E.useStore((s) => s.result.answer?.data.spread);
    const error = E.useStore((s) => s.error);
    const values = Object.fromEntries(SPREAD.map((name) => [name, params[name] ?? found?.[name] ?? ""]));
    const onChange = (name, value) => {
      const own = Object.entries(E.store.params).filter(([key]) => !SPREAD.includes(key));
      E.change({ params: { ...Object.fromEntries(own), [name]: value, r0_scale: found?.r0_scale ?? 1 } }, name);
    };
    return h("div", { className: "spread" },
      h(E.Form, { fields: E.store.spec.data.spreadFields, scope: "spread", values, error, onChange }),
      found?.note && h("p", { className: "help" }, E.rich(found.note)));
  };

  const show = (label, { params, options, view }) =>
    E.undoable(label, () => E.change({ params, options, view: { ...E.store.view, outbreak: view.outbreak, overlay: "", name: "" } }));

  const opening = async (body) => {
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    try {
      return await (await fetch(`_opening/${E.store.spec.name}`, request)).json();
    } catch {
      return { error: { message: "The server did not answer. Try again." } };
    }
  };

  E.Strip = () => {
    const { defaults, data } = E.store.spec;
    React.useState(() => ((E.groupHeads ??= {})[data.diseaseGroup] = Spread));
    const strip = E.useStore((s) => s.result.answer?.data);
    const { outbreak, mode } = E.useStore((s) => s.view);
    const inLesson = E.useStore(() => E.inLesson());
    const [problem, setProblem] = React.useState("");
    const asked = React.useRef(0);
    // An outbreak that came in a link can be switched back to, until this tab has one of its own.
    const linked = strip?.whose === "yours" && outbreak;
    React.useEffect(() => {
      if (linked) E.session.set(KEPT, linked);
    }, [linked]);
    // The outbreak's page may have moved on since this one was opened from it.
    const latest = E.lastLink("outbreak")?.split("?")[1];
    const [newest, setNewest] = React.useState(null);
    React.useEffect(() => {
      if (linked && latest) opening({ outbreak: latest }).then((state) => setNewest(state.view?.outbreak));
    }, [Boolean(linked), latest]);
    if (inLesson) return (E.resetPage = null);

    const yours = latest || linked || E.session.get(KEPT);
    const open = async (label, body) => {
      const serial = ++asked.current;
      const state = await opening(body);
      if (serial !== asked.current) return;
      setProblem(state.error?.message ?? "");
      if (!state.error) show(label, state);
    };
    // Reset goes back to the outbreak or the disease as it arrived.
    E.resetPage = ["yours", "table"].includes(strip?.whose) ? () => open("Undo the reset", { outbreak }) : null;
    const toThePapers = () => {
      asked.current++;
      setProblem("");
      show("Undo the switch", defaults);
    };
    const pickDisease = (disease) => {
      const { population, start_date } = E.store.result.state?.params ?? defaults.params;
      open("Undo the disease", { disease, place: { population, start_date } });
    };
    const choice = (whose, label, onClick) => h("button", { type: "button", "aria-pressed": strip?.whose === whose, onClick }, label);

    return h("section", { className: "strip", "data-whose": strip?.whose, "aria-label": "Whose epidemic this is" },
      h("div", { className: "strip-choices" },
        h("div", { className: "switch", role: "group", "aria-label": "Whose epidemic" },
          choice("paper", "The paper's", toThePapers),
          yours ? choice("yours", "Yours", () => open("Undo the switch", { outbreak: yours })) : h("a", { href: "outbreak" }, "Set up yours")),
        h("select", { id: "strip-disease", "aria-label": "Disease", value: strip?.disease ?? "", onChange: ({ target }) => pickDisease(target.value) },
          h("option", { value: "", disabled: true }, "Or a disease…"),
          data.diseases.map(([key, label]) => h("option", { key, value: key }, label)))),
      strip &&
        h("details", { open: mode === "brief" && strip.whose === "yours" },
          h("summary", null, h("span", { className: "strip-text" }, E.rich(strip.text)), " ", h("span", { className: "strip-more" }, "What this model cannot hold")),
          h("ul", null, strip.notes.map((note, key) => h("li", { key }, E.rich(note)))),
          linked && h("a", { href: `outbreak?${yours}` }, "Back to your outbreak")),
      linked && newest && newest !== linked && mode !== "brief" &&
        h("p", { className: "notice" }, "“Your outbreak” now has other values than those that this page was opened on.",
          h(E.Button, { label: "Use the current ones", onClick: () => open("Undo the switch", { outbreak: latest }) })),
      problem && h("p", { className: "error", role: "alert" }, problem));
  };
})();
