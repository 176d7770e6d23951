"""From a click on an option to the painted answer: the calculator beside a bare Streamlit page, with one config."""

import sys
from itertools import cycle, islice
from statistics import mean

from tests.harness import chromium, find_option, free_port, running, serving, settle

PICKS, WARM_UP = 68, 8
WATCH = """(selector) => {
  const plotted = () => JSON.stringify(document.querySelector('.js-plotly-plot')?._fullData?.[0].y);
  const read = () => document.querySelector(selector)?.textContent;
  const before = {number: read(), plot: plotted()};
  window.timing = new Promise(resolve => document.addEventListener('pointerup', event => {
    const times = {};
    const look = () => {
      if (read() !== before.number) times.number ??= performance.now() - event.timeStamp;
      if (!before.plot || plotted() !== before.plot) times.plot ??= performance.now() - event.timeStamp;
      'number' in times && 'plot' in times ? resolve(times) : requestAnimationFrame(look);
    };
    requestAnimationFrame(look);
  }, {capture: true, once: true}));
}"""


def time_pick(page, selector, acid):
    option = find_option(page, "sn-1", acid)
    option.hover()
    page.wait_for_timeout(200)
    page.evaluate(WATCH, selector)
    option.click()
    times = page.evaluate("window.timing")
    settle(page)
    return times


def main():
    port = free_port()
    bare = [sys.executable, "-m", "streamlit", "run", "benchmarks/bare_page.py", "--server.port", port]
    with (
        serving([sys.executable, "-m", "tpc_core.cli"]) as (url, _),
        running(bare, f"http://localhost:{port}/_stcore/health"),
        chromium() as browser,
    ):
        ours, theirs = (browser.new_page(viewport={"width": 1366, "height": 768}) for _ in range(2))
        ours.goto(url)
        ours.wait_for_selector(".js-plotly-plot .point")
        theirs.goto(f"http://localhost:{port}")
        rounds = [
            (time_pick(ours, ".card .big", acid), time_pick(theirs, "[data-testid=stMetricValue]", acid))
            for acid in islice(cycle(("Stearic", "Lauric", "Myristic", "Palmitic")), PICKS)
        ][WARM_UP:]
    yardstick = mean(bare["number"] for _, bare in rounds)
    print(f"bare page: {yardstick:.0f} ms")
    for what, target in (("number", 1.3), ("plot", 2.5)):
        taken = mean(calculator[what] for calculator, _ in rounds)
        print(f"pick to {what}: {taken:.0f} ms, {taken / yardstick:.2f} times the bare page (target: at most {target})")


if __name__ == "__main__":
    main()
