"""How fields, numbers, quantities and parts are declared, and what every kind of solve returns."""
