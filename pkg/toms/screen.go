package toms

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"time"

	"github.com/zeebo/xxh3"
)

// The reasons for rejection that hold for every product.
const (
	missingValue       = "missing value"
	missingPosition    = "missing position"
	missingTime        = "missing time"
	impossiblePosition = "impossible position"
	impossibleTime     = "impossible time"
	outOfRange         = "out of range"
	unreadableRow      = "unreadable row"
)

const batchSize = 4096

// Times outside the years 1900 to 2199 come from a misread clock.
const earliestUnix, latestUnix = -2208988800, 7258118400

// pixel is a measurement as the file gives it, with NaN or the zero time for what is missing.
type pixel struct {
	Observation
	dated bool   // whether it belongs to the UTC date of its time under either day rule
	flag  string // the reason for which the product's own screening rejects it
}

// screen decides on each pixel of one file, keeps the accounts, and passes on what it keeps.
type screen struct {
	report Report
	rule   DayRule
	valid  span
	emit   func([]Observation) error
	batch  []Observation

	located, kept           bounds // before and after screening
	locatedTimes, keptTimes span   // in Unix microseconds
	values, refusedValues   span
	sum                     float64
	hash                    *xxh3.Hasher
	hashed                  []byte
}

func newScreen(ctx context.Context, rule DayRule, each func([]Observation) error) *screen {
	return &screen{
		report: Report{Quantity: totalOzone, Units: dobson, Rejected: map[string]int{}, Days: map[Day]int{}},
		rule:   rule, valid: span{50, 700},
		emit: func(batch []Observation) error {
			if err := ctx.Err(); err != nil || each == nil || len(batch) == 0 {
				return err
			}
			return each(batch)
		},
		batch:   make([]Observation, 0, batchSize),
		located: emptyBounds(), kept: emptyBounds(),
		locatedTimes: emptySpan(), keptTimes: emptySpan(),
		values: emptySpan(), refusedValues: emptySpan(),
		hash: xxh3.New(), hashed: make([]byte, 0, batchSize*hashedBytes),
	}
}

// setRange replaces the valid range, if bounds are given.
func (s *screen) setRange(bounds []float64) {
	if len(bounds) == 2 {
		s.valid = span{bounds[0], bounds[1]}
	}
}

func (s *screen) warn(format string, args ...any) {
	s.report.Warnings = append(s.report.Warnings, fmt.Sprintf(format, args...))
}

// add takes the next pixel, and may change it.
func (s *screen) add(p *pixel) error {
	reason := s.locate(p)
	switch {
	case math.IsNaN(p.Ozone):
		reason = missingValue
	case reason != "":
	case p.flag != "":
		reason = p.flag
	case p.Ozone < s.valid.min || p.Ozone > s.valid.max:
		reason = outOfRange
		s.refusedValues.add(p.Ozone)
	default:
		if !(p.Error > 0 && p.Error < hugeFill) {
			p.Error = 0
		}
		if p.Day = s.rule.day(p.Time, p.Lon); p.dated {
			p.Day = DayOf(p.Time)
		}
		s.batch = append(s.batch, p.Observation)
	}
	return s.count(reason)
}

// count accounts for one pixel, which was kept if there is no reason.
func (s *screen) count(reason string) error {
	if reason != "" {
		s.report.Rejected[reason]++
	}
	if s.report.Read++; s.report.Read%batchSize == 0 {
		return s.flush()
	}
	return nil
}

// locate notes where and when a pixel is, or returns why that cannot be told.
func (s *screen) locate(p *pixel) (reason string) {
	if !(p.Lat >= -90 && p.Lat <= 90 && p.Lon >= -180 && p.Lon <= 360) {
		if math.IsNaN(p.Lat+p.Lon) || isSentinel(p.Lat) || isSentinel(p.Lon) {
			return missingPosition
		}
		return impossiblePosition
	}
	if unix := p.Time.Unix(); unix < earliestUnix || unix >= latestUnix {
		if p.Time.IsZero() {
			return missingTime
		}
		return impossibleTime
	}
	if p.Lon >= 180 {
		p.Lon -= 360
	}
	if s.locatedTimes.empty() {
		s.report.Granule.Corner = [2]float64{p.Lon, p.Lat}
	}
	s.located.add(p.Lon, p.Lat)
	s.locatedTimes.add(float64(p.Time.UnixMicro()))
	s.report.Granule.Pixels++
	return ""
}

// hugeFill is below the fill values of NASA and of netCDF, and above any measurement.
const hugeFill = 1e29

// isSentinel is true of the numbers that people write for "none".
func isSentinel(x float64) bool {
	whole := math.Trunc(x)
	return whole == -999 || whole == -9999 || whole == -99999 || whole == -999999 || math.Abs(x) > hugeFill
}

func (s *screen) flush() error {
	s.hashed = s.hashed[:0]
	run := 0 // of observations on one day
	for i := range s.batch {
		o := &s.batch[i]
		s.kept.add(o.Lon, o.Lat)
		s.keptTimes.add(float64(o.Time.UnixMicro()))
		s.values.add(o.Ozone)
		s.sum += o.Ozone
		s.hashed = o.appendHashed(s.hashed, s.report.Level == Table)
		if run++; i+1 == len(s.batch) || s.batch[i+1].Day != o.Day {
			s.report.Days[o.Day] += run
			run = 0
		}
	}
	_, _ = s.hash.Write(s.hashed) // a hash does not fail
	s.report.Kept += len(s.batch)
	if len(s.report.Days) > maxDays {
		return fmt.Errorf("over the limit of %d days in one file", maxDays)
	}
	err := s.emit(s.batch)
	s.batch = s.batch[:0]
	return err
}

const hashedBytes = 32

// appendHashed rounds to single precision, so that the way a number was spelled does not matter.
// A swath's orbit is left out, because it may come from the name of the file.
func (o *Observation) appendHashed(b []byte, withOrbit bool) []byte {
	pair := func(x, y float64) uint64 {
		return uint64(math.Float32bits(float32(x)))<<32 | uint64(math.Float32bits(float32(y)))
	}
	place := uint64(uint32(o.Day))
	if withOrbit {
		place |= uint64(uint32(o.Orbit)) << 32
	}
	b = binary.LittleEndian.AppendUint64(b, uint64(o.Time.UnixMicro()))
	b = binary.LittleEndian.AppendUint64(b, pair(o.Lon, o.Lat))
	b = binary.LittleEndian.AppendUint64(b, pair(o.Ozone, o.Error))
	return binary.LittleEndian.AppendUint64(b, place)
}

// finish passes on the last batch and completes the report.
func (s *screen) finish() error {
	if err := s.flush(); err != nil {
		return err
	}
	r := &s.report
	if s.valid.max < hugeFill {
		r.Screening = append(r.Screening, fmt.Sprintf("%s from %g to %g %s", r.Quantity, s.valid.min, s.valid.max, r.Units))
	}
	if r.Kept > 0 {
		r.Start, r.End = s.keptTimes.times()
		r.Extent = s.kept.extent()
		r.Min, r.Mean, r.Max = s.values.min, s.sum/float64(r.Kept), s.values.max
	} else {
		s.warn("no observation passed screening")
	}
	s.identify()
	return s.checkPlausible()
}

func (s *screen) identify() {
	r, g := &s.report, &s.report.Granule
	g.Start, g.End = s.locatedTimes.times()
	g.Extent = s.located.extent()
	if r.Level != Level2 {
		g.Pixels, g.Extent, g.Corner = 0, Extent{}, [2]float64{}
	}
	origin := g.ID
	if r.Level == Table {
		// The same rows are one table at any path; a corrected table replaces the days that it spans.
		origin = r.Units
		g.Start, g.End = DayOf(g.Start).Time(), (DayOf(g.End) + 1).Time().Add(-time.Microsecond)
	}
	if r.Kept == 0 {
		origin += g.Start.String() // or every empty granule would be the same one
	}
	_, _ = s.hash.WriteString(origin) // a hash does not fail
	sum := s.hash.Sum128().Bytes()
	g.Digest = hex.EncodeToString(sum[:])
}

func (s span) times() (first, last time.Time) {
	if s.empty() {
		return first, last
	}
	return time.UnixMicro(int64(s.min)).UTC(), time.UnixMicro(int64(s.max)).UTC()
}

// checkPlausible refuses a file in which so much is impossible that the rest cannot be trusted:
// its units, scale or columns are not what they were taken to be.
func (s *screen) checkPlausible() error {
	const strays = 10 // so few say nothing about the rest
	r := &s.report
	tooMany := func(reason string, share float64) (bad, of int, refuse bool) {
		bad = r.Rejected[reason]
		of = bad + r.Kept
		if reason != outOfRange {
			of = r.Read - r.Rejected[missingValue]
		}
		return bad, of, bad > 0 && bad == of || bad > strays && float64(bad) > share*float64(of)
	}
	if bad, of, refuse := tooMany(impossiblePosition, 0.1); refuse {
		return fmt.Errorf("%d of %d positions are impossible (latitude must lie from -90 to 90, longitude from -180 to 360): "+
			"are the two swapped, or not in degrees?", bad, of)
	}
	if bad, of, refuse := tooMany(impossibleTime, 0.1); refuse {
		return fmt.Errorf("%d of %d times are impossible (before 1900 or after 2199): is the time base or its unit wrong?", bad, of)
	}
	if bad, of, refuse := tooMany(outOfRange, 0.5); refuse && (s.valid == span{50, 700}) {
		advice := "the units or the scale factor must be wrong"
		if r.Level == Table {
			advice = "state their units with --units (" + columnUnits + "), or another range with --valid-range"
		}
		return fmt.Errorf("%d of %d values are impossible for total ozone: they run from %.4g to %.4g %s, not from %g to %g; %s",
			bad, of, s.refusedValues.min, s.refusedValues.max, r.Units, s.valid.min, s.valid.max, advice)
	}
	return nil
}
