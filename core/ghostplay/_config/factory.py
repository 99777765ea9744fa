"""From names to configured components."""

import functools
from collections.abc import Mapping
from typing import Any

from attrs import frozen

from ghostplay._base.errors import GhostplayError, unknown
from ghostplay._config.document import Document
from ghostplay._config.hooks import Offer
from ghostplay._config.offers import find, load
from ghostplay._config.registry import check_component_names
from ghostplay._config.schema import Recipe
from ghostplay._config.structure import structure
from ghostplay._model.player import Player
from ghostplay._model.roles import Predictor
from ghostplay._model.rollout import Agent

PLAYING_ROLES = ("simulator", "generator", "selector", "tracker")


@frozen
class ComponentFactory:
    """Settings layer in this order: the defaults, the game, the player, the preset, the caller's choices."""

    registry: Document
    game: str
    choices: Document  # the preset and the caller's, which win over a player's settings

    @staticmethod
    def of(registry: Document, game: str, preset: str | None, choices: Document) -> "ComponentFactory":
        if preset is not None:
            presets = registry.at("presets")
            if preset not in presets.values:
                raise GhostplayError(unknown("preset", preset, presets.values))
            choices = presets.at(preset) | choices
        return ComponentFactory(registry, game, choices)

    @property
    def recipe(self) -> Recipe:
        return structure(self._defaults | self.choices, Recipe)

    @property
    def usual(self) -> "ComponentFactory":
        """The same without the caller's choices."""
        return ComponentFactory(self.registry, self.game, Document())

    @property
    def names(self) -> Mapping[str, str]:
        return {role: self._name(role) for role in PLAYING_ROLES}

    @property
    def agents(self) -> tuple[Agent, ...]:
        """The recipe's players."""
        return tuple(map(self.agent, self.recipe.players))

    def agent(self, player_name: str) -> Agent:
        """A player with the components that play for them."""
        profile = self._profile(player_name, ())
        person = Document({"name": player_name}) | profile.without("about", "like", "settings")
        parts = {role: self.component(role, profile) for role in ("game", *PLAYING_ROLES)}
        return Agent(player=structure(person, Player), demand=self.recipe.demand, **parts)

    def component(self, role: str, profile: Document | None = None) -> Any:
        name = self.game if role == "game" else self._name(role)
        try:
            offer = find(role, name, self.game)
        except GhostplayError as error:
            raise (self._defaults | self.choices).fault((role,), str(error)) from None
        return self._configured(role, offer, profile or Document())

    def predictor(self, name: str) -> Predictor:
        predictor: Predictor = self._configured("predictor", find("predictor", name, self.game), Document())
        return predictor

    def _configured(self, role: str, offer: Offer, profile: Document) -> Any:
        settings = (self._defaults | profile | self.choices).at("settings")
        check_component_names(settings)
        return structure(settings.at(offer.name), load(role, offer))

    @functools.cached_property
    def _defaults(self) -> Document:
        return self.registry.at("defaults") | self.registry.at("games", self.game)

    def _name(self, role: str) -> str:
        name: str | None = getattr(self.recipe, role)
        if name is None:
            raise GhostplayError(f"no {role} is named for the game {self.game!r}; set games.{self.game}.{role}")
        return name

    def _profile(self, name: str, heirs: tuple[str, ...]) -> Document:
        players = self.registry.at("players")
        if name in heirs:
            raise players.fault((name, "like"), f"goes in a circle: {' > '.join((*heirs, name))}")
        if name not in players.values:
            cause = unknown("player", name, players.values)
            raise players.fault((heirs[-1], "like"), cause) if heirs else GhostplayError(cause)
        profile = players.at(name).without("games") | players.at(name, "games", self.game).under("settings")
        model = profile.values.get("like")
        return profile if model is None else self._profile(model, (*heirs, name)) | profile
