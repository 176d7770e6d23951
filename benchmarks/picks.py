"""From a click on an option to the painted answer: the calculator and a bare Streamlit page."""

from itertools import cycle, islice
from statistics import mean

from benchmarks.servers import app_server, bare_server, wait_until_warm
from tests.harness import chromium, find_option, settle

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
    with app_server() as (url, server), bare_server() as (bare_url, _), chromium() as browser:
        pages = {name: browser.new_page(viewport={"width": 1366, "height": 768}) for name in ("app", "bare")}
        for page, address in zip(pages.values(), (url, bare_url), strict=True):
            page.goto(address)
            page.wait_for_selector(NUMBER)
        wait_until_warm(server)
        rounds = [
            {name: time_pick(page, NUMBER, acid) for name, page in pages.items()}
            for acid in islice(cycle(("Stearic", "Lauric", "Myristic", "Palmitic")), PICKS)
        ][WARM_UP:]
    yardstick = mean(each["bare"]["number"] for each in rounds)
    print(f"bare page: {yardstick:.0f} ms")
    for what in ("number", "plot"):
        taken = mean(each["app"][what] for each in rounds)
        print(f"pick to {what}: {taken:.0f} ms, {taken / yardstick:.2f} times the bare page")


if __name__ == "__main__":
    main()
