"""Limits on what is read, set well above real use so that a runaway input is refused quickly."""

DATA_FILE_BYTES = 2 * 1024**3
TABLE_CELLS = 200_000_000  # rows x columns of a data file
TABLE_COLUMNS = 25_000
YAML_BYTES = 1024**2
YAML_DEPTH = 30
YAML_NODES = 200_000  # counted with every alias expanded
FORMULA_LENGTH = 5_000
FORMULA_DEPTH = 100
DEFINITION_DEPTH = 150  # of a formula with the names in it written out
STATES = 5_000  # compartments x stages x age bands
OPERATIONS = 500_000  # in one day of the compiled model
DAYS = 20_000
AGE_BANDS = 101
PARAMETERS = 1_000
DELAY_DAYS = 400
SWEEP_CELLS = 100_000
