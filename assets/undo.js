// Undo for whatever replaces the user's values at a stroke, and the way back from a lesson.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const MOST_STEPS = 20;
  const DISPLAY = ["units", "scale", "time", "mode", "open", "plot"]; // Undo leaves these of the view as they are.

  const snapshot = () => {
    const { params, options, view } = E.store;
    return { params, options, view: Object.fromEntries(Object.entries(view).filter(([key]) => !DISPLAY.includes(key))) };
  };
  const restore = ({ params, options, view }) => E.change({ params, options, view: { ...E.store.view, ...view } });

  // Runs `act`, which changes the store. `label` is the button that takes it back, such as "Undo the reset".
  // Returns whether anything changed.
  E.undoable = (label, act) => {
    const before = snapshot();
    act();
    if (JSON.stringify(before) === JSON.stringify(snapshot())) return false;
    E.update({ undo: [...E.store.undo, { label, before, gesture: E.store.gesture }].slice(-MOST_STEPS) });
    return true;
  };

  E.undo = () => {
    const step = E.store.undo.at(-1);
    if (!step) return;
    E.update({ undo: E.store.undo.slice(0, -1) });
    if (step.back) step.back();
    else restore(step.before);
  };

  // A script with lessons of its own replaces this.
  E.inLesson ??= () => E.store.view.lesson > 0;

  const ownKey = () => `own.${E.store.spec.name}`;
  // What the user last had on this page outside a lesson. It outlasts a reload, and a lesson's visit to other pages.
  E.keepOwn = () => {
    if (E.inLesson()) return;
    const step = E.store.undo.at(-1);
    E.session.set(ownKey(), snapshot());
    E.session.set(`undo.${ownKey()}`, step?.before && !step.edited ? { label: step.label, before: step.before } : null);
  };

  // A link wins over what the tab had on this page, but can be undone too. So can a reset just before leaving.
  E.offerEarlier = (link) => {
    const [earlier, before] = [E.lastLink(E.store.spec.name), E.session.get(ownKey())];
    const step = E.session.get(`undo.${ownKey()}`);
    if (earlier === link && step && !E.inLesson()) return E.update({ undo: [step] });
    if (!earlier || earlier === link || earlier.endsWith("?v=1") || !before || E.inLesson()) return;
    if (JSON.stringify(before.params) !== JSON.stringify(E.store.params)) E.update({ undo: [{ label: "Back to my earlier scenario", before }] });
  };

  // Call this before a lesson's first step. Undo then calls `leave`.
  E.enterLesson = (leave = E.leaveLesson) => {
    if (E.inLesson()) return;
    E.keepOwn();
    E.update({ undo: [...E.store.undo, { label: "Undo the lesson", back: () => leave() }] });
  };

  // Where the lesson came by a link and nothing was there before, its last scenario stays. `ended` is set on the view.
  E.leaveLesson = (ended = {}) => {
    const entered = E.store.undo.findLastIndex((step) => step.back);
    const { params, options, view } = E.session.get(ownKey()) ?? snapshot();
    E.update({ undo: entered < 0 ? [] : E.store.undo.slice(0, entered) });
    restore({ params, options, view: { ...view, lesson: 0, reveal: false, ...ended } });
  };

  addEventListener("keydown", (event) => {
    const typing = event.target.matches?.("textarea, input:not([type=range], [type=checkbox]), [contenteditable]");
    if (event.key !== "z" || !(event.ctrlKey || event.metaKey) || event.shiftKey || typing || !E.store.undo.length) return;
    event.preventDefault();
    E.undo();
  });

  E.Undo = () => {
    const step = E.useStore((s) => s.undo.at(-1));
    const edited = E.useStore(({ gesture }) => Boolean(step && gesture && gesture !== step.gesture && !gesture.startsWith("view ")));
    if (edited) step.edited = true;
    // A lesson has its own button to leave by.
    return h("div", { className: "undo", role: "status" },
      step && !step.back && h(E.Button, { label: step.label, onClick: E.undo }),
      step?.edited && !step.back && h("small", null, "Later edits go too."),
      step && !step.back && h(E.Button, { label: "×", "aria-label": "Keep the change", onClick: () => E.update({ undo: [] }) }));
  };
})();
