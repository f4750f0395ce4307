package defaults

// The values of robot.drive. The first is the default.
const (
	Holonomic    = "holonomic"
	Differential = "differential"
)

// CheckDrive returns an error unless a value is one of them.
func CheckDrive(name, drive string) error { return CheckAmong(name, drive, Holonomic, Differential) }
