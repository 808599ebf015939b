package incumbent

import (
	"takt/internal/model"
	"takt/internal/solvers/search"
)

// Send hands a population's new member to the solve's other daemons, if it has any.
func (b *Incumbent) Send(mailbox *search.Mailbox, plan model.Plan) {
	if len(b.Partners()) > 0 {
		mailbox.Out.Put(Widen(b.whole, plan.Clone()))
	}
}

// Arrivals is the members that they have sent since the last call. Any of them may break a rule.
func (b *Incumbent) Arrivals(mailbox *search.Mailbox) []model.Plan {
	return search.Column(mailbox.In.Take(), func(plan model.Plan) model.Plan { return Narrow(b.whole, plan) })
}
