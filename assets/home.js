// The home page's chart. Its frames come with the page; see epidash/ui/_home.py.
(() => {
  const live = document.getElementById("live");
  if (!live) return;
  const find = (selector) => live.querySelector(selector);
  const frames = JSON.parse(find("script").textContent);
  const [cut, start] = live.querySelectorAll("input");

  const show = () => {
    const frame = frames[cut.value][start.value];
    live.querySelectorAll("[data-says]").forEach((part) => (part.textContent = frame[part.dataset.says]));
    live.dataset.within = frame.within;
    cut.setAttribute("aria-valuetext", frame.cut);
    start.setAttribute("aria-valuetext", frame.start);
    find("polyline.chosen").setAttribute("points", frame.heights.map((height, i) => `${i},${height}`).join(" "));
    Object.assign(find(".spell").style, { left: `${frame.from}%`, width: `${frame.length}%` });
    Object.assign(find(".name.chosen").style, { left: `${frame.name[0]}%`, bottom: `${frame.name[1]}%`, visibility: frame.length ? "" : "hidden" });
    find(".onward").search = frame.link.split("?")[1];
  };
  live.addEventListener("input", show);
  addEventListener("pageshow", show);
})();
