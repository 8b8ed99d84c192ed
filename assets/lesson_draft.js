// The lesson being written. It is kept in this browser as the document of a lesson file, at every key.
(() => {
  const E = (window.epidash ??= {});
  const KEY = "epidash.lesson";
  const MOST_BYTES = 1000000;
  const EMPTY = { version: 1, title: "", aim: "", steps: [] };
  const TEXTS = ["title", "predict", "notice", "link", "before", "plot", "notice_plot"];

  const textsOf = (holder, keys) => Object.fromEntries(keys.filter((key) => typeof holder?.[key] === "string").map((key) => [key, holder[key]]));

  const load = () => {
    try {
      const saved = JSON.parse(localStorage.getItem(KEY));
      const steps = saved.steps.map((step) => ({ ...textsOf(step, TEXTS), ...(Array.isArray(step?.sliders) && { sliders: step.sliders.map(String) }) }));
      return { ...EMPTY, ...textsOf(saved, ["title", "aim"]), steps };
    } catch {
      return E.store.draft ?? EMPTY; // Nothing is saved yet, or the browser allows no storage.
    }
  };

  E.useDraft = () => E.useStore((s) => (s.draft ??= load()));

  // `undoLabel` is given where something that was typed goes, and offers it back until the next change.
  E.setDraft = (draft, undoLabel) => {
    const old = E.store.draft ?? load();
    let isSaved = true;
    try {
      localStorage.setItem(KEY, JSON.stringify(draft));
    } catch {
      isSaved = false;
    }
    E.update({ draft, draftIsLost: !isSaved, oldDraft: undoLabel && old.steps.length ? { draft: old, label: undoLabel } : null });
  };
  E.clearDraft = () => E.setDraft(EMPTY, "Bring back the last lesson");

  addEventListener("storage", ({ key }) => key === KEY && E.store.spec && E.update({ draft: load() }));

  E.showEditor = (writing) => {
    E.session.set("writing", writing);
    E.update({ writing });
  };

  // Opens the editor, with the draft or with a copy of the page's own lesson.
  E.write = async (copies) => {
    E.showEditor(true);
    if (!copies) return;
    const { lesson, error } = await E.ownLesson();
    if (error) E.update({ lessonTrouble: E.reasonOf(error) });
    else E.setDraft(lesson, "Bring back the last lesson");
  };

  E.pickLesson = (onOpened, onRefused) => {
    const picker = Object.assign(document.createElement("input"), { type: "file", accept: ".json,application/json" });
    document.body.append(Object.assign(picker, { hidden: true })); // Safari on a phone tells a loose input nothing.
    picker.addEventListener("cancel", () => picker.remove());
    picker.addEventListener("change", async () => {
      const [file] = picker.files;
      picker.remove();
      // One byte past the limit tells the server that the file is too large, and in which step.
      const opened = await E.post("lesson", file.slice(0, MOST_BYTES + 1));
      if (opened.error) onRefused(`${file.name} was not opened, and nothing has changed. ${E.reasonOf(opened.error)}`);
      else onOpened(opened);
    });
    picker.click();
  };

  E.saveLesson = (lesson) => {
    const href = URL.createObjectURL(new Blob([JSON.stringify(lesson, null, 2), "\n"], { type: "application/json" }));
    const stem = lesson.title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 60) || "my";
    Object.assign(document.createElement("a"), { href, download: `${stem}.lesson.json` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10000);
  };
})();
