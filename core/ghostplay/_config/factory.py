"""From names to configured components."""

import functools
from collections.abc import Mapping
from typing import Any

from attrs import frozen

from ghostplay._config.document import Document
from ghostplay._config.instances import Instance
from ghostplay._config.offers import load, offered_names
from ghostplay._config.references import ReferencedGame, find_or_import
from ghostplay._config.registry import check_component_names
from ghostplay._config.schema import Recipe
from ghostplay._config.structure import structure
from ghostplay._roles.agent import Agent
from ghostplay._roles.difficulty import DifficultyModel
from ghostplay._types.player import Player
from ghostplay._util.errors import GhostplayError, NotSupportedError, unknown

PLAYING_ROLES = ("simulator", "generator", "selector", "tracker")

_NO_MODEL = "none"


@frozen
class ComponentFactory:
    """Makes one game's components. Settings layer in order: defaults, game, player, preset, the caller's choices."""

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
        return {role: str(self.name_of(role)) for role in PLAYING_ROLES}

    @property
    def agents(self) -> tuple[Agent, ...]:
        """The recipe's players."""
        return tuple(map(self.agent, self.recipe.players))

    @property
    def has_instances(self) -> bool:
        """Whether the caller made any component."""
        return any(isinstance(name, Instance) for name in (self.game, *self.choices.values.values()))

    @functools.cached_property
    def difficulty_model(self) -> DifficultyModel | None:
        """The recipe's difficulty model, or None if there is none for this game.

        Raises:
            NotSupportedError: The model does not know the game, and was chosen for it rather than as a default.
        """
        name = self.name_of("difficulty_model")
        if name == _NO_MODEL:
            return None
        model: DifficultyModel = self.component("difficulty_model")
        if model.knows(str(self.game)):
            return model
        chosen = self.registry.at("games", self.game) | self.choices
        if "difficulty_model" in chosen.values or chosen.at("settings", name).values:
            raise NotSupportedError(f"the difficulty model {name} does not know the game {self.game}")
        return None

    def agent(self, player: str | Player) -> Agent:
        """Make a player's components. A Player keeps their own body, with the settings of their name if it has any."""
        if isinstance(player, Player):
            name = player.name if player.name in self.registry.at("players").values else None
        else:
            name = player
            player = self.player(name)
        parts = {role: self.component(role, player=name) for role in ("game", *PLAYING_ROLES)}
        return Agent(player=player, difficulty_model=self.difficulty_model, **parts)

    def player(self, name: str) -> Player:
        """Make a player of the registry, without their components."""
        profile = self._profile(name, ())
        return structure(Document({"name": name}) | profile.without("about", "like", "settings"), Player)

    def component(self, role: str, name: str | None = None, player: str | None = None) -> Any:
        """Make the component of this name, or else the recipe's, with a player's settings if one is named."""
        if role == "game":
            name = self.game.reference if isinstance(self.game, ReferencedGame) else self.game
        name = name or self.name_of(role)
        try:
            if isinstance(name, Instance):
                return name.in_role(role)
            offer = find_or_import(role, name, self.game)
        except GhostplayError as error:
            if role != "game" and name != (self._defaults | self.choices).values.get(role):
                raise
            raise type(error)(*(self._defaults | self.choices).fault((role,), str(error)).args) from error.__cause__
        cls = load(role, offer)
        if role == "generator":
            cls = cls.class_for(self.component("game").goal_kinds)
        profile = Document() if player is None else self._profile(player, ())
        check_component_names((self._defaults | profile | self.choices).at("settings"), name)
        settings = Document()
        for layer in self._defaults, profile, self.choices:
            for key in self.settings_keys(role, name, cls):
                settings |= layer.at("settings", key)
        return structure(settings, cls)

    def settings_keys(self, role: str, name: str, cls: type) -> list[str]:
        """Return the names whose settings a component takes: those of its base classes, and then its own."""
        names = offered_names(role, cls, self.game)
        return names if name in names else [*names, name]

    @functools.cached_property
    def _defaults(self) -> Document:
        return self.registry.at("defaults") | self.registry.at("games", self.game)

    def name_of(self, role: str) -> str:
        """Return the recipe's choice for a role. It is an Instance if the caller made the component."""
        name: str | None = (self._defaults | self.choices).values.get(role)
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
