"""How fields, numbers, quantities and parts are declared, and how they are converted, printed and saved."""
