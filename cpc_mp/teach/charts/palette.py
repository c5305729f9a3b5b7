"""The colours of the charts, and those that take their place on a dark page."""

# Okabe and Ito's colours, which stay apart for colour-blind readers. Dashes and shapes differ too.
VERMILION, BLUE, SKY, GREEN = "#d55e00", "#0072b2", "#56b4e9", "#009e73"
PURPLE, ORANGE, INK, GREY = "#cc79a7", "#e69f00", "#1c2530", "#77808a"
NAVY, PALE_BLUE, BROWN = "#003f66", "#d3e8f6", "#7a5200"
PAPER, FAINT, SILVER, SLATE = "#ffffff", "#d9dde2", "#b4bac1", "#46505b"
CREAM, SAND, OLIVE = "#f6f0df", "#e6d9b0", "#6b6450"

ON_DARK = {
    VERMILION: "#ff8438",
    BLUE: "#3f9be0",
    SKY: "#7fd0f0",
    GREEN: "#2cc79b",
    INK: "#e4e8ec",
    GREY: "#939ca6",
    NAVY: "#d0e4ff",
    PALE_BLUE: "#1e3c54",
    BROWN: "#c9ab78",
    PAPER: "#14181d",
    FAINT: "#363e47",
    SILVER: "#59626c",
    SLATE: "#b4bcc5",
    CREAM: "#302c20",
    SAND: "#7d7045",
    OLIVE: "#d6cba6",
}
LINES = (VERMILION, BLUE, PURPLE, ORANGE, SKY, BROWN, NAVY, GREY)  # for curves to be told apart
