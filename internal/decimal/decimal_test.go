package decimal

import (
	"errors"
	"math"
	"math/big"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]Decimal{"20.10": "20.1", "-.5": "-0.5", "+7.": "7", "2e3": "2000", "1E-6": "0.000001", "-0.0": "0",
		"0.0000005": "0.000001", "0.00000049": "0", "0.9999999": "1", "9007199254740993": "9007199254740993", "0e999": "0"} {
		if number, _, err := Parse(text); err != nil || number.Decimal() != want {
			t.Errorf("%s gave %s, %v", text, number.Decimal(), err)
		}
	}
	for text, want := range map[string]error{"": ErrSyntax, ".": ErrSyntax, "1.2.3": ErrSyntax, "0x10": ErrSyntax, "1_000": ErrSyntax, "--1": ErrSyntax,
		"1e": ErrSyntax, "NaN": ErrSyntax, "1e19": ErrRange, "-9223372036854775808": ErrRange} {
		if _, _, err := Parse(text); !errors.Is(err, want) {
			t.Errorf("%q gave %v", text, err)
		}
	}
}

func TestScaleIsExactPast64Bits(t *testing.T) {
	half := Scale{Factor: 5, Places: 1}
	if got := half.Of(math.MaxInt64); got != "4611686018427387903.5" {
		t.Error(got)
	}
	if ticks, ok := half.Ticks("-4611686018427387903.5"); !ok || ticks != -math.MaxInt64 {
		t.Error(ticks, ok)
	}
	for _, d := range []Decimal{"0.25", None} {
		if _, ok := half.Ticks(d); ok {
			t.Errorf("%q is no whole number of halves", d)
		}
	}
}

// FuzzParse compares with math/big.
func FuzzParse(f *testing.F) {
	f.Add("-12.3456785e1")
	f.Fuzz(func(t *testing.T, text string) {
		number, rounded, err := Parse(text)
		if err != nil {
			return
		}
		exact, ok := new(big.Rat).SetString(text)
		if !ok || Decimal(exact.FloatString(MaxPlaces)).Cmp(number.Decimal()) != 0 || rounded != (exact.Cmp(number.Decimal().Rat()) != 0) {
			t.Fatalf("%q gave %s, rounded %v", text, number.Decimal(), rounded)
		}
	})
}
