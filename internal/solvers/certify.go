package solvers

import (
	"fmt"

	"takt/internal/certificate"
	"takt/internal/decimal"
	"takt/internal/model"
)

// Certificate makes a certificate of the run's best prices, with a rank that rises with their bound.
// It is nil if they are no better than at the last call.
func (s *Session) Certificate() (c *certificate.Certificate, rank int64, err error) {
	priced := s.run.Priced()
	if priced == s.certified {
		return nil, 0, nil
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("making a certificate panicked: %v", cause)
		}
	}()
	s.certified = priced
	return certificate.New(s.task.Instance, priced.Prices()), priced.Bound, nil
}

// Certified is a certificate, with the bound that it proves.
type Certified struct {
	Bound decimal.Decimal `json:"bound"`
	Unit  model.Unit      `json:"unit,omitempty"` // of its tick
	*certificate.Certificate
}

// Certify checks a stored certificate against the instance, and works out its bound.
func (t *Task) Certify(stored []byte) (*Certified, error) {
	c, err := certificate.Read(stored, t.Instance)
	if err != nil {
		return nil, err
	}
	bound, proved, err := c.Bound(t.Instance)
	if err != nil {
		return nil, err
	}
	certified := &Certified{decimal.None, t.Instance.Clock.Unit, c}
	if proved {
		certified.Bound = t.solver.Scale().Of(bound)
	}
	return certified, nil
}
