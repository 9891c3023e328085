# Names from 0.1.0.
from schedule32.typed import parse_figure as parse_figure
