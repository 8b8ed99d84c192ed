// The column of controls with its examples, and the switches for units, scale and time.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;

  // The user's calendar outlasts an example or a lesson step that has no date of its own.
  E.withOwnDate = (params) =>
    params.start_date === null ? { ...params, start_date: E.store.result.state?.params.start_date ?? null } : params;

  E.Examples = () => {
    const { presets, defaults } = E.store.spec;
    const current = E.useStore(({ params, view }) =>
      presets.find((preset) =>
        view.overlay === (preset.overlays ? preset.key : "") &&
        JSON.stringify(E.withOwnDate(preset.params)) === JSON.stringify(params)));
    const apply = (key) => {
      const preset = presets.find((candidate) => candidate.key === key);
      E.undoable("Undo the example", () =>
        E.change({ params: E.withOwnDate(preset.params), view: { ...E.store.view, overlay: preset.overlays ? key : "" } }));
    };
    const reset = () =>
      E.resetPage ? E.resetPage() : E.undoable("Undo the reset", () =>
        E.change({ params: defaults.params, options: defaults.options, view: { ...E.store.view, overlay: "", name: "" } }));
    return h("div", { className: "examples" },
      presets.length > 0 &&
        h("select", { id: "preset", "aria-label": "Example", value: current?.key ?? "", onChange: ({ target }) => apply(target.value) },
          h("option", { value: "", disabled: true }, "Examples…"),
          presets.map(({ key, label }) => h("option", { key, value: key }, E.bare(label)))),
      h(E.Button, { label: "Reset", onClick: reset }),
      current?.note && h("p", { className: "help" }, E.rich(current.note)));
  };

  E.changeParam = (path, value, replaces, pushed) =>
    replaces ? E.change({ params: E.withValue(E.store.params, path, value) }) : E.setParam(path, value, pushed);

  // The page's parameters as a form: all of them, those in `names`, or the given `fields`. `flat` leaves out the groups.
  E.Params = ({ names, fields = E.store.spec.fields, flat, scope = "param", form = E.Form }) => {
    const values = E.useStore((s) => s.params);
    const error = E.useStore((s) => s.error);
    const choices = E.useStore((s) => s.result.answer?.choices);
    const chosen = names ? names.map((name) => fields.find((field) => field.name === name)).filter(Boolean) : fields;
    return h(form, { fields: chosen, scope, values, error, choices, flat, onChange: E.changeParam });
  };

  // A copy for the eye: the answer itself is read out as it changes.
  const Headline = () => {
    const answer = E.useStore((s) => s.result.answer);
    return answer && h("p", { className: `docked-headline ${answer.tone}`, "aria-hidden": true }, E.rich(answer.headline));
  };

  E.Controls = () => {
    const [docked, dock] = React.useState(false);
    const { controls, beside } = E.store.spec;
    // On a phone, a floating button docks the controls under any plot. It hides while they are in view anyway.
    const section = React.useRef();
    const [near, setNear] = React.useState(false);
    React.useEffect(() => {
      const watcher = new IntersectionObserver((entries) => setNear(entries.at(-1).isIntersecting), { rootMargin: "-25% 0px -30%" });
      watcher.observe(section.current);
      return () => watcher.disconnect();
    }, []);
    const toggle = () => {
      const plot = document.querySelector(".panel.first");
      if (!docked && plot?.getBoundingClientRect().top > 0) (plot.querySelector(".plot-area") ?? plot).scrollIntoView();
      document.body.classList.toggle("docked", !docked);
      dock(!docked);
    };
    return h("section", { ref: section, className: "controls card", "aria-label": "Controls", "data-docked": docked, "data-near": near },
      h(E.Button, { label: docked ? "Done" : "Sliders", kind: "dock primary", "aria-expanded": docked, onClick: toggle }),
      docked && h(E.Undo),
      docked && h(Headline),
      h("div", { className: "controls-body" },
        beside.map((name) => h(E[name], { key: name })),
        h(E.Examples),
        h(E.Params, { form: E[controls] }),
        h("p", { className: "standing-note" }, "This explores scenarios in a simple model. It is not a forecast.")));
  };

  const today = () => new Date(Date.now() - new Date().getTimezoneOffset() * 60000).toISOString().slice(0, 10);

  E.Switches = () => {
    const view = E.useStore((s) => s.view);
    const dated = E.useStore((s) => s.panels[s.spec.panels[0].id]?.content?.figures[0]?.layout.xaxis.type === "date");
    const pick = (name, value) => {
      if (value === "dates" && E.store.params.start_date === null) E.setParams({ start_date: today() });
      E.setView({ [name]: value });
    };
    return h("div", { className: "switches" },
      E.store.spec.views.map(({ name, label, choices }) =>
        h("div", { key: name, className: "switch", role: "group", "aria-label": label },
          Object.entries(choices).map(([value, text]) =>
            h("button", {
              key: value, type: "button", onClick: () => pick(name, value),
              "aria-pressed": value === (name === "time" ? (dated ? "dates" : "days") : view[name]),
            }, text)))));
  };
})();
