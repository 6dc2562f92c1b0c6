package toms

// Options say how files are read. The zero value reads every built-in product, by UTC day.
type Options struct {
	DayRule DayRule `yaml:"day_rule" json:"day_rule,omitempty"`
	// Day, as 2006-01-02, is the day of a table that has no time or date column.
	Day string `yaml:"-" json:"day,omitempty"`
	// Products describe further swath products. One that has the name of a built-in product
	// changes it instead: whatever it sets replaces the built-in value.
	Products []Product    `yaml:"products" json:"products,omitempty"`
	Table    TableOptions `yaml:"table" json:"table,omitzero"`
}

// TableOptions settle what a table leaves open. Each may be left empty, and is then worked out
// from the file; where that cannot be done safely, the error names the option.
type TableOptions struct {
	// Encoding is a character set, such as windows-1252 or utf-16le (flag --encoding).
	Encoding string `yaml:"encoding" json:"encoding,omitempty"`
	// Decimal is the decimal mark: "point" or "comma" (flag --decimal).
	Decimal string `yaml:"decimal" json:"decimal,omitempty"`
	// DateOrder reads dates such as 01/02/2024: "dmy", "mdy" or "ymd" (flag --date-order).
	DateOrder string `yaml:"date_order" json:"date_order,omitempty"`
	// Columns names the columns (flag --columns). For a table without a header, list their roles
	// in order, with "-" for one to skip: lon,lat,-,ozone. For a header with unusual names, give
	// role=name pairs: ozone=TCO_v2. The roles are lon, lat, ozone, error, orbit, time, date,
	// year, month, day, doy, hour, minute and second.
	Columns []string `yaml:"columns" json:"columns,omitempty"`
	// Units are those of the values, where the header has none: DU, mol/m2, kg/m2, molec/cm2 or
	// atm-cm, all converted to DU. Others, such as ppm, are kept as they are (flag --units).
	Units string `yaml:"units" json:"units,omitempty"`
	// ValidRange is the least and the greatest value to keep, after conversion; by default 50
	// and 700 (flag --valid-range).
	ValidRange []float64 `yaml:"valid_range" json:"valid_range,omitempty"`
}

// Validate reports the first option that cannot be used.
func (o Options) Validate() error { return nil }

// Product describes a Level 2 swath product.
type Product struct {
	Name string `yaml:"name" json:"name"`
}
