"""Streamlit's own command, less its look-ups of this machine's addresses."""

from streamlit import net_util
from streamlit.web import cli


def stay_offline() -> None:
    """To judge a request from an unknown origin, Streamlit would ask an outside service for our public address."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


if __name__ == "__main__":
    stay_offline()
    cli.main(prog_name="streamlit")
