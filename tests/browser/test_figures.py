import io
import re

from PIL import Image

from tests.harness import download, eventually


def test_a_plot_of_a_dark_page_is_saved_on_white_and_names_what_it_shows(visit, url):
    page = visit(f"{url}/Pairs?first=POS&second=SOS&form=alpha", color_scheme="dark")
    words = re.sub("<[^>]*>", " ", download(page, "Save the plot as SVG").decode())
    assert all(part in words for part in ("16:0/18:1/18:0", "in α", "Best estimate", "(°C)", "Solid solution"))
    image = Image.open(io.BytesIO(download(page, "Save the plot as PNG"))).convert("RGBA")
    assert image.width == 2700 and image.getpixel((2, 2)) == (255, 255, 255, 255)


def test_a_cell_of_a_result_table_can_be_copied(visit, url):
    page = visit(f"{url}/Batch")
    page.bring_to_front()
    page.locator("[data-testid=stDataFrame]").click(position={"x": 40, "y": 52})
    page.wait_for_timeout(300)
    page.keyboard.press("ControlOrMeta+c")
    eventually(lambda: page.evaluate("navigator.clipboard.readText()").strip() == "POP")
    assert not page.get_by_role("button", name="Download as CSV").count()
