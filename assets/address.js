// Keeps the state in the address, so that reload, back and a pasted link restore it.
(() => {
  const E = (window.epidash ??= {});
  const SAME_GESTURE_MS = 1500;
  const THROTTLE_MS = 350; // Safari refuses more than 100 history writes in 30 s.
  let last = null;
  let keep = false;
  let timer;

  const here = () => location.pathname.split("/").pop() + location.search;
  E.absolute = (link) => new URL(link, location.href).href;

  E.Address = ({ setProps }) => {
    React.useEffect(() => {
      setProps({ value: here() });
    }, []);
    return null;
  };

  // An unreadable link stays in the address until the user changes something.
  E.startHistory = (keepAddress) => {
    keep = keepAddress;
    addEventListener("pagehide", E.keep);
    addEventListener("popstate", ({ state }) => {
      clearTimeout(timer);
      last = { gesture: null, at: 0 };
      if (state?.params) E.change(state);
    });
  };

  // What the menu and the end of a lesson come back to. Storage is slow, so it waits for a pause.
  let keeper;
  E.keep = () => {
    const { spec, result } = E.store;
    clearTimeout(keeper);
    if (!result.link || E.inLesson() || result.state.view.lesson) return;
    if (result.state.view.mode === "normal") E.keepLink(spec.name, result.link);
    E.keepOwn();
  };

  // The next link takes the place of the address, where it would otherwise follow it in the history.
  E.replaceNext = () => {
    last = null;
    keep = false;
  };

  E.remember = () => {
    const { result, gesture } = E.store;
    const now = performance.now();
    const fragment = E.lessonFragment?.(result.state.view) ?? "";
    clearTimeout(timer);
    clearTimeout(keeper);
    keeper = setTimeout(E.keep, THROTTLE_MS);
    if (!last) {
      E.offerEarlier(result.link);
      history.replaceState(result.state, "", keep ? location.href : result.link + fragment);
      last = { gesture: null, at: 0, kept: keep && result.link };
      return;
    }
    const shown = fragment ? location.href : location.href.split("#")[0];
    if (result.link === last.kept || E.absolute(result.link + fragment) === shown) return;
    const continues = gesture && gesture === last.gesture && now - last.at < SAME_GESTURE_MS;
    if (continues && now - last.at < THROTTLE_MS) {
      timer = setTimeout(E.remember, THROTTLE_MS - (now - last.at));
      return;
    }
    history[continues ? "replaceState" : "pushState"](result.state, "", result.link + fragment);
    last = { gesture, at: now };
  };
})();
