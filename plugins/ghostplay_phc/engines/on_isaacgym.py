"""Isaac Gym, with PhysX on the GPU. This is type-checked against its stubs, and untested on hardware."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

import numpy as np
from isaacgym import gymapi

if TYPE_CHECKING:
    from ghostplay import Floats
    from ghostplay_phc.engines.single_hinges import with_single_hinges
else:  # the worker has this folder on its path, and not the package
    from single_hinges import with_single_hinges

_SOLVER_ROUNDS = 8


class World:
    def __init__(self, xml: str) -> None:
        model = ElementTree.fromstring(xml)
        hinges = list(model.iter("joint"))
        self._gym = gym = gymapi.acquire_gym()
        self._sim = gym.create_sim(
            0, -1, gymapi.SIM_PHYSX, _parameters(float(model.findall("option")[0].attrib["timestep"]))
        )
        if self._sim is None:
            raise RuntimeError("Isaac Gym cannot start; it needs an NVIDIA GPU")
        floor = gymapi.PlaneParams()
        floor.normal = gymapi.Vec3(0, 0, 1)
        gym.add_ground(self._sim, floor)
        self._env = gym.create_env(self._sim, gymapi.Vec3(-1, -1, 0), gymapi.Vec3(1, 1, 2), 1)
        # The last number keeps the body from colliding with itself, as the MJCF does in MuJoCo.
        self._actor = gym.create_actor(self._env, self._asset(xml), gymapi.Transform(), "player", 0, 1)
        numbers = gym.get_actor_dof_dict(self._env, self._actor)
        self._dofs = [numbers[hinge.attrib["name"]] for hinge in hinges]
        self._free_the_hinges([float(hinge.attrib["armature"]) for hinge in hinges])
        centre = gym.get_actor_rigid_body_properties(self._env, self._actor)[0].com
        self._root_centre = np.array([centre.x, centre.y, centre.z])
        gym.prepare_sim(self._sim)

    def place(self, positions: Floats, velocities: Floats) -> None:
        bodies, hinges = self._states()
        turn = positions[3:7]
        spin = _turned(velocities[3:6], turn)
        bodies["pose"][0] = tuple(positions[:3]), (*turn[1:], turn[0])
        bodies["vel"][0] = tuple(velocities[:3] + np.cross(spin, _turned(self._root_centre, turn))), tuple(spin)
        hinges["pos"][self._dofs], hinges["vel"][self._dofs] = positions[7:], velocities[6:]
        self._gym.set_actor_rigid_body_states(self._env, self._actor, bodies, gymapi.STATE_ALL)
        self._gym.set_actor_dof_states(self._env, self._actor, hinges, gymapi.STATE_ALL)

    def step(self, torques_nm: Floats) -> tuple[Floats, Floats]:
        efforts: Any = np.zeros(len(self._dofs), np.float32)
        efforts[self._dofs] = torques_nm
        self._gym.apply_actor_dof_efforts(self._env, self._actor, efforts)
        self._gym.simulate(self._sim)
        self._gym.fetch_results(self._sim, True)
        bodies, hinges = self._states()
        (place, (x, y, z, w)), (velocity, spin) = bodies[0].tolist()
        turn = np.array([w, x, y, z])
        # PhysX gives the velocity of the centre of mass, and the spin about the room's axes.
        velocity = velocity - np.cross(spin, _turned(self._root_centre, turn))
        own_spin = _turned(np.array(spin), turn * (1, -1, -1, -1))
        return np.r_[place, turn, hinges["pos"][self._dofs]], np.r_[velocity, own_spin, hinges["vel"][self._dofs]]

    def close(self) -> None:
        self._gym.destroy_sim(self._sim)

    def _asset(self, xml: str) -> gymapi.Asset:
        options = gymapi.AssetOptions()
        options.angular_damping, options.max_angular_velocity = 0.0, 200.0
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "humanoid.xml").write_text(with_single_hinges(xml), encoding="utf-8")
            return self._gym.load_asset(self._sim, folder, "humanoid.xml", options)

    def _free_the_hinges(self, armatures: list[float]) -> None:
        properties = self._gym.get_actor_dof_properties(self._env, self._actor)
        properties["driveMode"], properties["stiffness"], properties["damping"] = gymapi.DOF_MODE_EFFORT, 0, 0
        properties["armature"][self._dofs] = armatures
        self._gym.set_actor_dof_properties(self._env, self._actor, properties)

    def _states(self) -> tuple[Any, Any]:
        whose = self._env, self._actor, gymapi.STATE_ALL
        return self._gym.get_actor_rigid_body_states(*whose), self._gym.get_actor_dof_states(*whose)


def _parameters(step_s: float) -> gymapi.SimParams:
    parameters = gymapi.SimParams()
    parameters.dt, parameters.substeps = step_s, 1
    parameters.up_axis, parameters.gravity = gymapi.UP_AXIS_Z, gymapi.Vec3(0, 0, -9.81)
    parameters.physx.use_gpu, parameters.physx.num_position_iterations = True, _SOLVER_ROUNDS
    return parameters


def _turned(vector: Floats, turn: Floats) -> Floats:
    return np.asarray(vector + 2 * np.cross(turn[1:], np.cross(turn[1:], vector) + turn[0] * vector))
