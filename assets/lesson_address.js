// What follows the # of an address, which browsers send to no server:
//
//   lesson=…     a written lesson (epidash/ui/_lessons/link.py)
//   at=3.1       go to its third step, and there to the second phase
//   sheet=…      the worksheet, of "questions" or "answers"; without `lesson`, that of the page's own lesson
//   write=…      the editor, with the "draft" or with a "copy" of the page's own lesson
(() => {
  const E = (window.epidash ??= {});
  let newest = 0;

  E.lessonFragment = (view) => {
    const { opening, sheet, written } = E.store;
    if (opening) return opening;
    if (sheet) return `#${sheet.isOwn ? "" : `lesson=${sheet.opened.packed}&`}sheet=${sheet.answers ? "answers" : "questions"}`;
    return view.step && written ? `#lesson=${written.packed}` : "";
  };

  E.ownLesson = () =>
    fetch(`api/v1/lessons/${E.store.spec.name}`).then((response) => response.json()).catch(() => E.NO_ANSWER);

  const dropFragment = (how) => history[how](history.state, "", location.pathname + location.search);

  E.showSheet = (sheet) => {
    if (!sheet) dropFragment("pushState");
    E.update({ sheet });
    E.setView({ mode: "normal" });
  };

  const refuse = (reason) => {
    E.update({ opening: "", lessonTrouble: `The lesson could not be opened. ${reason}` });
    E.setView({ mode: "normal", step: 0, tried: false, reveal: false });
  };

  const play = (written, at) => {
    const [number, phase] = at ? at.split(".").map(Number) : [E.store.view.step];
    E.update({ written });
    if (at && written.steps[number - 1]) return E.goToWritten(number, [1, 2].includes(phase) ? phase : 0);
    if (E.lessonNow()?.isWritten) return undefined; // A reload, or a step that was passed on with its sliders moved.
    E.session.set("lesson.from", null);
    return E.goToWritten(1);
  };

  const follow = async () => {
    const { lesson: packed, at, sheet, write } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    const serial = ++newest;
    const { written, view } = E.store;
    if (write) {
      dropFragment("replaceState"); // Or a reload would copy over the draft again.
      E.write(write === "copy");
    }
    if (packed === undefined && !sheet) {
      E.update({ sheet: null, opening: "" });
      if (view.step && !written) refuse("The link has lost the part after its #, which holds the lesson.");
      return;
    }
    E.update({ opening: location.hash, lessonTrouble: "" });
    const known = written && written.packed === packed ? written : null;
    const opened = known ?? (await (packed === undefined ? E.ownLesson() : E.post("lesson/link", { packed: packed.slice(0, 70000) })));
    if (serial !== newest) return;
    if (opened.error) return void refuse(E.reasonOf(opened.error));
    if (sheet) E.showSheet({ opened, answers: sheet === "answers", isOwn: packed === undefined });
    else play(opened, at);
    E.replaceNext(); // Or the browser's Back would only open the lesson again.
    // A step on another page stays "opening" until that page has come.
    if (sheet || E.lessonNow()) E.update({ opening: "", ...(!sheet && { sheet: null }) });
  };

  E.followFragment = () => {
    const again = ({ type, persisted }) => (type === "hashchange" || persisted) && follow();
    E.update({ writing: Boolean(E.session.get("writing")) });
    follow();
    const listening = new AbortController();
    ["hashchange", "pageshow"].forEach((type) => addEventListener(type, again, listening));
    return () => listening.abort();
  };
})();
