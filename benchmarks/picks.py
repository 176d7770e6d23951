"""From a click on an option to the painted answer: the calculator, its last release and a bare Streamlit page."""

import sys
from contextlib import ExitStack
from itertools import cycle, islice, product
from statistics import mean

from benchmarks.servers import server_of, trees
from tests.harness import chromium, find_option, free_port, running, settle

PICKS, WARM_UP, NUMBER = 44, 4, ".card .big, [data-testid=stMetricValue]"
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
    with ExitStack() as stack:
        urls = {name: stack.enter_context(server_of(tree))[0] for name, tree in stack.enter_context(trees()).items()}
        stack.enter_context(running(bare, f"http://localhost:{port}/_stcore/health"))
        browser, pages = stack.enter_context(chromium()), {}
        for name, url in (urls | {"bare": f"http://localhost:{port}"}).items():
            pages[name] = browser.new_page(viewport={"width": 1366, "height": 768})
            pages[name].goto(url)
            pages[name].wait_for_selector(NUMBER)
        pages["today"].wait_for_timeout(30_000)  # the servers warm up
        rounds = [
            {name: time_pick(page, NUMBER, acid) for name, page in pages.items()}
            for acid in islice(cycle(("Stearic", "Lauric", "Myristic", "Palmitic")), PICKS)
        ][WARM_UP:]
    yardstick = mean(each["bare"]["number"] for each in rounds)
    print(f"bare page: {yardstick:.0f} ms")
    for name, what in product(urls, ("number", "plot")):
        taken = mean(each[name][what] for each in rounds)
        print(f"{name}, pick to {what}: {taken:.0f} ms, {taken / yardstick:.2f} times the bare page")


if __name__ == "__main__":
    main()
