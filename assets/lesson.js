// A lesson's way through predict, try and notice. Where it stands is part of the view, and so of the link.
//
// A page's own lesson is `view.lesson`. A written one is `view.step`, of `store.written`, and plays only in Present.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const [PREDICT, TRY, NOTICE] = [0, 1, 2];
  const OUTSIDE = { lesson: 0, step: 0, tried: false, reveal: false };
  E.PHASES = { PREDICT, TRY, NOTICE };

  // Both kinds of step in one shape. `before` and `after` are states; without `before`, the answer is veiled.
  const ownSteps = ({ name, lesson }) =>
    lesson.map(({ title, predict, panel, before, after }) =>
      ({ title, predict, page: name, before: { params: before }, after: { params: after }, plot: "", noticePlot: panel, sliders: null }));
  E.stepsOf = ({ lesson, steps }) =>
    lesson.steps.map(({ title = "", predict = "", notice = "", plot = "", notice_plot: noticePlot = "", sliders = null }, index) =>
      ({ ...steps[index], title, predict, notice, plot, noticePlot, sliders }));

  // Where the lesson stands, or null outside one.
  E.lessonNow = () => {
    const { spec, view, written, result } = E.store;
    const isWritten = view.step > 0 && view.mode === "present" && written?.steps[view.step - 1]?.page === spec.name;
    const number = isWritten ? view.step : view.lesson;
    if (!number) return null;
    const steps = isWritten ? E.stepsOf(written) : ownSteps(spec);
    const step = steps[number - 1];
    const phase = view.reveal ? NOTICE : view.tried ? TRY : PREDICT;
    const notice = isWritten ? step.notice : result.state?.view.lesson === number && result.notice;
    const veiled = phase === PREDICT && !step.before;
    // A teacher's text is never read as markup.
    return { isWritten, steps, step, number, phase, notice, veiled, say: isWritten ? String : E.rich, key: `${isWritten && written.packed} ${number}` };
  };

  E.inLesson = () => E.store.view.lesson > 0 || E.store.view.step > 0 || Boolean(E.store.opening);

  // The whole state in which a step starts, or ends.
  E.stateOf = (step, phase) => {
    const { params, view = { ...E.store.view, overlay: "", outbreak: "" }, options } = (phase === PREDICT && step.before) || step.after;
    return { params: options ? params : E.withOwnDate(params), view, options: options ?? E.store.options };
  };

  const go = (step, place, phase) => {
    const state = E.stateOf(step, phase);
    E.change({ ...state, view: { ...state.view, ...OUTSIDE, ...place, tried: phase === TRY, reveal: phase === NOTICE, plot: "" } });
  };

  E.goToStep = (number, reveal = false, phase = reveal ? NOTICE : PREDICT) => {
    E.enterLesson(E.endLesson);
    go(ownSteps(E.store.spec)[number - 1], { lesson: number }, phase);
  };

  E.goToWritten = (number, phase = PREDICT) => {
    const { written, spec, opening } = E.store;
    const step = E.stepsOf(written)[number - 1];
    if (step.page === spec.name) go(step, { step: number, mode: "present" }, phase);
    else location[opening ? "replace" : "assign"](`${step.page}?v=1&mode=present#lesson=${written.packed}&at=${number}.${phase}`);
  };

  // `written` is the server's reply for a lesson. Its end leads back to this page as it is now.
  E.playWritten = (written, number = 1) => {
    const { spec, result, view } = E.store;
    if (view.lesson) E.endLesson();
    E.keep();
    E.session.set("lesson.from", { page: spec.name, link: result.link, view: E.store.view });
    E.update({ written });
    E.goToWritten(number);
  };

  E.endLesson = () => {
    const { spec, view } = E.store;
    if (view.lesson) return E.leaveLesson({ ...OUTSIDE, plot: "" });
    const from = E.session.get("lesson.from");
    E.session.set("lesson.from", null);
    if (!from) return E.setView({ ...OUTSIDE, plot: "", mode: "normal" });
    return from.page === spec.name ? E.leaveLesson(from.view) : location.assign(from.link);
  };

  // What to notice is said of the step's own scenario, so going there puts back any slider that was moved.
  E.goTo = (number, phase) => (E.lessonNow().isWritten ? E.goToWritten(number, phase) : E.goToStep(number, false, phase));

  // One phase on, or back. It stops at both ends, since a clicker is often pressed once too often.
  E.moveLesson = (direction) => {
    const { steps, number, phase } = E.lessonNow();
    const place = (number - 1) * 3 + phase + direction;
    if (place >= 0 && place < steps.length * 3) E.goTo(Math.floor(place / 3) + 1, place % 3);
  };

  // A click that was made with a key has no `detail`.
  E.sketch = ({ detail }) => {
    E.update({ sketching: E.lessonNow().key, sketchByKeys: !detail, playing: false });
    E.setView({ mode: "present" });
  };

  // A written step's settings (epidash/ui/_lessons/givens.py), as many as fit in `most` characters.
  E.Givens = ({ page, givens, most }) => {
    let length = 0;
    const shown = givens.filter(({ text }) => length + text.length <= most && (length += text.length));
    return h("p", { className: "givens" },
      h("b", null, page),
      shown.map(({ text, changed }, key) => h(React.Fragment, { key }, " ", h(changed ? "mark" : "span", null, E.rich(text)))),
      shown.length < givens.length && " …");
  };

  const showPanel = (id) => {
    if (!E.isOpen(E.store.spec.panels.find((panel) => panel.id === id))) E.unfold(id);
    const behavior = matchMedia("(prefers-reduced-motion: reduce)").matches ? "auto" : "smooth";
    document.getElementById(`panel-${id}`)?.scrollIntoView({ behavior, block: "center" });
  };

  // On the page itself one press both tries and notices: nobody is there to ask the room in between.
  const Card = () => {
    E.useStore((s) => s.view);
    E.useStore((s) => s.result.notice);
    const now = E.lessonNow();
    if (!now) return null;
    const { steps, step, number, phase, notice } = now;
    const [label, onClick] = phase !== NOTICE
      ? [phase === PREDICT ? "Try it" : "What to notice", () => E.goToStep(number, true)]
      : number < steps.length
        ? ["Next step", () => E.goToStep(number + 1)]
        : ["Finish", E.endLesson];
    return h("section", { className: "lesson card", "aria-label": "Lesson" },
      h("h2", null, `Step ${number} of ${steps.length}: `, E.rich(step.title)),
      h("p", null, h("strong", null, "Predict. "), E.rich(step.predict)),
      h("div", { "aria-live": "polite" }, phase === NOTICE && notice && h("p", { className: "noticed" }, h("strong", null, "Notice. "), E.rich(notice))),
      h("div", { className: "actions" },
        h(E.Button, { label, onClick, kind: "primary" }),
        phase === PREDICT && h(E.Button, { label: "Draw your guess", onClick: E.sketch }),
        phase === NOTICE && step.noticePlot && h(E.Button, { label: "Show the plot", onClick: () => showPanel(step.noticePlot) }),
        number > 1 && h(E.Button, { label: "Previous step", onClick: () => E.goToStep(number - 1) }),
        h(E.Button, { label: "Leave the lesson", kind: "quiet", onClick: E.endLesson })));
  };

  // All that the classroom adds to a page.
  E.Lesson = () => {
    const mode = E.useStore((s) => s.view.mode);
    const sheet = E.useStore((s) => s.sheet);
    const writing = E.useStore((s) => s.writing);
    const trouble = E.useStore((s) => s.lessonTrouble);
    const isWriting = writing && !sheet && mode === "normal";
    React.useLayoutEffect(E.followFragment, []);
    // A :has() on the body would do, but has the whole document restyled at every redraw of a plot.
    React.useLayoutEffect(() => {
      document.documentElement.dataset.classroom = sheet ? "sheet" : isWriting ? `writer ${E.store.spec.name}` : "";
    }, [sheet, isWriting]);
    return h(React.Fragment, null,
      trouble &&
        h("p", { className: "notice lesson-trouble", role: "alert" },
          h("span", null, trouble), h(E.Button, { label: "Dismiss", onClick: () => E.update({ lessonTrouble: "" }) })),
      sheet ? h(E.Worksheet, sheet) : mode === "present" ? h(E.Stage) : h(Card),
      isWriting && h(E.LessonEditor));
  };
})();
