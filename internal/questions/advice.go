package questions

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"

	"takt/internal/advice"
	"takt/internal/store"
)

// answerWhatIf gives the trials to submit.
func answerWhatIf(ctx context.Context, db *store.Store, arguments gjson.Result) (any, error) {
	old, status, err := plannedAt(ctx, db, arguments.Get("solve"))
	if err != nil {
		return nil, err
	}
	var tables []string
	for name, rows := range arguments.Get("add").ForEach {
		if rows.IsArray() && name.Str != "cautions" {
			tables = append(tables, name.Str)
		}
	}
	words := "more " + strings.Join(tables, " and ")
	return advice.WhatIf(old, status.Optimal, []byte(arguments.Get("add").Raw), words)
}

// answerAdvise gives the trials to submit.
func answerAdvise(ctx context.Context, db *store.Store, arguments gjson.Result) (any, error) {
	old, status, err := plannedAt(ctx, db, arguments.Get("solve"))
	if err != nil {
		return nil, err
	}
	return advice.Options(ctx, db, old, status)
}

// answerJudge gives the advice, and the trimmed plans to store. Each of those says where in the advice its id belongs.
func answerJudge(ctx context.Context, db *store.Store, arguments gjson.Result) (any, error) {
	_, old, err := plannedAt(ctx, db, arguments.Get("solve"))
	if err != nil {
		return nil, err
	}
	var changed []int64
	for _, id := range arguments.Get("changed").Array() {
		changed = append(changed, id.Int())
	}
	judged, err := advice.Judge(ctx, db, store.Point{Solve: old.ID}, arguments.Get("unchanged").Int(), changed)
	if err != nil {
		return nil, err
	}
	type trimmed struct {
		*givenSolve
		Searched int64    `json:"searched"`
		Path     []string `json:"path"`
	}
	toStore := []trimmed{}
	add := func(list string, options []*advice.Option) error {
		for i, option := range options {
			if option.Trimmed == nil {
				continue
			}
			given, err := newGivenSolve(option.Change, option.Trimmed.Instance, option.Given(), nil)
			if err != nil {
				return err
			}
			toStore = append(toStore, trimmed{given, option.Searched, []string{list, fmt.Sprint(i), "solve"}})
		}
		return nil
	}
	err = errors.Join(add("options", judged.Options), add("no_gain", judged.NoGain))
	return map[string]any{"advice": judged, "trimmed": toStore}, err
}
