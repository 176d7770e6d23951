// Keeps the shelf in this browser. `data.known` is what the server thinks is stored, and `data.wanted` what should be.
export default function ({ data, setStateValue }) {
  const sync = () => {
    let text = "";
    let problem = "blocked";
    try {
      text = localStorage.getItem(data.key) ?? "";
      problem = "full";
      // If another tab has written meanwhile, nothing is written: the server merges the two shelves first.
      if (text === data.known && text !== data.wanted) {
        data.wanted ? localStorage.setItem(data.key, data.wanted) : localStorage.removeItem(data.key);
        text = data.wanted;
      }
      problem = "";
    } catch {}
    if (text !== data.known || problem !== data.problem) {
      setStateValue("report", { text, problem, id: Math.random() });
    }
  };
  sync();
  window.removeEventListener("storage", window.tpcShelfSync);
  window.addEventListener("storage", (window.tpcShelfSync = sync));
  return () => window.removeEventListener("storage", sync);
}
