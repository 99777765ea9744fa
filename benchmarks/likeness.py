"""Statistics of a Beat Saber level's patterns, and a classifier two-sample test of two sets of levels on them.

A level is given as its chords: a dict from each time to the notes at that time, each as (column, row, hand, direction).
"""

import itertools
from collections import Counter

import numpy as np
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedGroupKFold, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

HEADINGS_DEG = np.array([90, 270, 180, 0, 135, 45, 225, 315, np.nan])  # by cut direction
DOT = 8
PHRASE_CHORDS = 8
MAX_SLIDER_GAP_S = 0.08  # closer notes are cut in one swing
CLASSIFIERS = {
    "logistic regression": make_pipeline(StandardScaler(), LogisticRegression(class_weight="balanced", max_iter=1000)),
    "a random forest": RandomForestClassifier(
        200, min_samples_leaf=2, class_weight="balanced_subsample", random_state=0
    ),
}


def perplexity(values):
    """Return the exponential of the values' entropy, which is the effective number of distinct values."""
    probabilities = np.array(list(Counter(values).values())) / len(values)
    return float(np.exp(-probabilities @ np.log(probabilities)))


def repeated_phrase_fraction(chords, mirror):
    """Return the fraction of the eight-chord phrases that occur more than once, counting a mirror image as the same."""
    sequence = [chords[time_s] for time_s in sorted(chords)]
    mirrored = [mirror(chord) for chord in sequence]
    phrases = Counter(
        frozenset(tuple(version[start : start + PHRASE_CHORDS]) for version in (sequence, mirrored))
        for start in range(len(sequence) - PHRASE_CHORDS)
    )
    return sum(count for count in phrases.values() if count > 1) / max(phrases.total(), 1)


def swing_transitions(chords):
    """Yield the turn in degrees and the distance in cells between one hand's consecutive swings within a second."""
    for hand in 0, 1:
        notes = [(time_s, *note) for time_s in sorted(chords) for note in chords[time_s] if note[2] == hand]
        for (time_s, x, y, _, direction), (next_s, next_x, next_y, _, next_direction) in itertools.pairwise(notes):
            if MAX_SLIDER_GAP_S < next_s - time_s < 1:
                turn_deg = abs((HEADINGS_DEG[direction] - HEADINGS_DEG[next_direction] + 180) % 360 - 180)
                yield turn_deg, np.hypot(next_x - x, next_y - y)


def pattern_statistics(chords, mirror):
    """Describe a level's notes by 15 statistics. Density, walls and lights are left out."""
    notes = np.array([note for chord in chords.values() for note in chord])
    x, y, hand, direction = notes.T
    turns_deg, distances = np.array(list(swing_transitions(chords)) or [(np.nan, 0)]).T
    hands_by_chord = [{note[2] for note in chords[time_s]} for time_s in sorted(chords)]
    is_same_hand = [hands == following for hands, following in itertools.pairwise(hands_by_chord) if len(hands) == 1]
    return {
        "resets": np.mean(turns_deg <= 45),
        "right angles": np.mean(turns_deg == 90),
        "straight reversals": np.mean(turns_deg == 180),
        "cells between notes": distances.mean(),
        "recurring phrases": repeated_phrase_fraction(chords, mirror),
        "dots": np.mean(direction == DOT),
        "sideways notes": np.isin(direction, (2, 3)).mean(),
        "doubles": np.mean([len(hands) == 2 for hands in hands_by_chord]),
        "stacks": np.mean([len(chord) > len({note[2] for note in chord}) for chord in chords.values()]),
        "the same hand again": np.mean(is_same_hand or 0),
        "directions in use": perplexity(direction.tolist()),
        "different notes": perplexity([tuple(note) for note in notes[:100].tolist()]),
        "top row": np.mean(y == 2),
        "centre cells": np.mean((y == 1) & np.isin(x, (1, 2))),
        "on the other hand's side": np.mean((x < 2) == hand),
    }


def two_sample_aucs(generated, real):
    """Measure how well two lists of (song, statistics) can be told apart.

    Returns:
        Each classifier's AUC, cross-validated by song, and the AUC of each statistic alone.
    """
    songs, rows = zip(*generated, *real, strict=True)
    features = np.array([list(row.values()) for row in rows])
    is_generated = np.arange(len(rows)) < len(generated)
    classifier_aucs = {}
    for name, classifier in CLASSIFIERS.items():
        probabilities = cross_val_predict(
            classifier, features, is_generated, groups=songs, cv=StratifiedGroupKFold(5), method="predict_proba"
        )
        classifier_aucs[name] = roc_auc_score(is_generated, probabilities[:, 1])
    statistic_aucs = {
        name: roc_auc_score(is_generated, column) for name, column in zip(rows[0], features.T, strict=True)
    }
    return classifier_aucs, statistic_aucs
