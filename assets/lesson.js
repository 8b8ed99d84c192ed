// The guided lesson: predict, try, notice. The step is part of the link.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;

  E.goToStep = (number, reveal = false) => {
    const step = E.store.spec.lesson[number - 1];
    E.change({
      params: E.withOwnDate(reveal ? step.after : step.before),
      view: { ...E.store.view, lesson: number, reveal, overlay: "" },
    });
  };

  const showPanel = (id) => {
    if (!E.isOpen(E.store.spec.panels.find((panel) => panel.id === id))) E.unfold(id);
    document.getElementById(`panel-${id}`)?.scrollIntoView({ behavior: "smooth", block: "center" });
  };

  E.Lesson = () => {
    const steps = E.store.spec.lesson;
    const { lesson: number, reveal } = E.useStore((s) => s.view);
    const notice = E.useStore((s) => (s.result.state?.view.lesson === number ? s.result.notice : null));
    if (!number) return null;
    const step = steps[number - 1];
    const leave = () => E.setView({ lesson: 0, reveal: false });
    const [label, onClick] = !reveal
      ? ["Try it", () => E.goToStep(number, true)]
      : number < steps.length
        ? ["Next step", () => E.goToStep(number + 1)]
        : ["Finish", leave];
    return h("section", { className: "lesson card", "aria-label": "Lesson" },
      h("h2", null, `Step ${number} of ${steps.length}: `, E.rich(step.title)),
      h("p", null, h("strong", null, "Predict. "), E.rich(step.predict)),
      h("div", { "aria-live": "polite" }, reveal && notice && h("p", { className: "noticed" }, h("strong", null, "Notice. "), E.rich(notice))),
      h("div", { className: "actions" },
        h(E.Button, { label, onClick, kind: "primary" }),
        reveal && step.panel && h(E.Button, { label: "Show the plot", onClick: () => showPanel(step.panel) }),
        number > 1 && h(E.Button, { label: "Previous step", onClick: () => E.goToStep(number - 1) }),
        h(E.Button, { label: "Leave the lesson", kind: "quiet", onClick: leave })));
  };
})();
