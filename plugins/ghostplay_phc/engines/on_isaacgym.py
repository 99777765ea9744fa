"""The Isaac Gym engine, with PhysX on the GPU. It is type-checked against its stubs, and untested on hardware."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

import numpy as np
from isaacgym import gymapi

if TYPE_CHECKING:
    from ghostplay import Floats
    from ghostplay_phc.engines.single_hinges import split_multi_hinge_bodies
else:  # the subprocess that runs this module has its folder on sys.path, but not the package
    from single_hinges import split_multi_hinge_bodies

_SOLVER_ITERATIONS = 8


class Simulation:
    """Simulates a humanoid, given as MJCF text, on a floor in Isaac Gym. Only joint torques move it.

    States are in MuJoCo's layout. Positions are the root's position and quaternion (w, x, y, z), then the hinges'
    angles. Velocities are the root's linear velocity and its angular velocity in its own axes, then the hinges' speeds.
    """

    def __init__(self, xml: str) -> None:
        model = ElementTree.fromstring(xml)
        hinges = list(model.iter("joint"))
        step_s = float(model.findall("option")[0].attrib["timestep"])
        self._gym = gym = gymapi.acquire_gym()
        self._sim = gym.create_sim(0, -1, gymapi.SIM_PHYSX, _sim_parameters(step_s))  # on GPU 0, without graphics
        if self._sim is None:
            raise RuntimeError("Isaac Gym cannot start; it needs an NVIDIA GPU")
        floor = gymapi.PlaneParams()
        floor.normal = gymapi.Vec3(0, 0, 1)
        gym.add_ground(self._sim, floor)
        self._env = gym.create_env(self._sim, gymapi.Vec3(-1, -1, 0), gymapi.Vec3(1, 1, 2), 1)
        # The last argument keeps the body from colliding with itself, as the MJCF does in MuJoCo.
        self._actor = gym.create_actor(self._env, self._load_asset(xml), gymapi.Transform(), "player", 0, 1)
        dof_by_name = gym.get_actor_dof_dict(self._env, self._actor)
        self._dofs = [dof_by_name[hinge.attrib["name"]] for hinge in hinges]
        self._use_torque_control([float(hinge.attrib["armature"]) for hinge in hinges])
        com = gym.get_actor_rigid_body_properties(self._env, self._actor)[0].com
        self._root_com = np.array([com.x, com.y, com.z])
        gym.prepare_sim(self._sim)

    def reset(self, positions: Floats, velocities: Floats) -> None:
        """Set the state of the root and the hinges, converting from MuJoCo's layout to PhysX's."""
        bodies, hinges = self._get_states()
        quaternion = positions[3:7]
        angular_velocity = _rotate(velocities[3:6], quaternion)
        # PhysX takes the velocity of the root's centre of mass, and quaternions as x, y, z, w.
        com_velocity = velocities[:3] + np.cross(angular_velocity, _rotate(self._root_com, quaternion))
        bodies["pose"][0] = tuple(positions[:3]), (*quaternion[1:], quaternion[0])
        bodies["vel"][0] = tuple(com_velocity), tuple(angular_velocity)
        hinges["pos"][self._dofs] = positions[7:]
        hinges["vel"][self._dofs] = velocities[6:]
        self._gym.set_actor_rigid_body_states(self._env, self._actor, bodies, gymapi.STATE_ALL)
        self._gym.set_actor_dof_states(self._env, self._actor, hinges, gymapi.STATE_ALL)

    def step(self, torques_nm: Floats) -> tuple[Floats, Floats]:
        """Simulate one time step, and return the new positions and velocities."""
        efforts: Any = np.zeros(len(self._dofs), np.float32)
        efforts[self._dofs] = torques_nm
        self._gym.apply_actor_dof_efforts(self._env, self._actor, efforts)
        self._gym.simulate(self._sim)
        self._gym.fetch_results(self._sim, True)
        bodies, hinges = self._get_states()
        # PhysX gives the velocity of the root's centre of mass, and its angular velocity in world axes.
        (position, (x, y, z, w)), (com_velocity, angular_velocity) = bodies[0].tolist()
        quaternion = np.array([w, x, y, z])
        velocity = com_velocity - np.cross(angular_velocity, _rotate(self._root_com, quaternion))
        local_angular_velocity = _rotate(np.array(angular_velocity), quaternion * (1, -1, -1, -1))
        positions = np.r_[position, quaternion, hinges["pos"][self._dofs]]
        velocities = np.r_[velocity, local_angular_velocity, hinges["vel"][self._dofs]]
        return positions, velocities

    def close(self) -> None:
        """Destroy the simulation."""
        self._gym.destroy_sim(self._sim)

    def _load_asset(self, xml: str) -> gymapi.Asset:
        """Load the MJCF through a temporary file, after rewriting it so that each body has at most one hinge."""
        options = gymapi.AssetOptions()
        options.angular_damping = 0.0
        options.max_angular_velocity = 200.0
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "humanoid.xml").write_text(split_multi_hinge_bodies(xml), encoding="utf-8")
            return self._gym.load_asset(self._sim, folder, "humanoid.xml", options)

    def _use_torque_control(self, armatures: list[float]) -> None:
        """Drive the hinges by torque alone, with no springs or dampers, and set their armatures (added inertia)."""
        properties = self._gym.get_actor_dof_properties(self._env, self._actor)
        properties["driveMode"] = gymapi.DOF_MODE_EFFORT
        properties["stiffness"] = 0
        properties["damping"] = 0
        properties["armature"][self._dofs] = armatures
        self._gym.set_actor_dof_properties(self._env, self._actor, properties)

    def _get_states(self) -> tuple[Any, Any]:
        """Return the states of the rigid bodies and of the hinges, as structured arrays."""
        query = self._env, self._actor, gymapi.STATE_ALL
        return self._gym.get_actor_rigid_body_states(*query), self._gym.get_actor_dof_states(*query)


def _sim_parameters(step_s: float) -> gymapi.SimParams:
    """Return PhysX settings for the GPU, with z up and this time step."""
    parameters = gymapi.SimParams()
    parameters.dt = step_s
    parameters.substeps = 1
    parameters.up_axis = gymapi.UP_AXIS_Z
    parameters.gravity = gymapi.Vec3(0, 0, -9.81)
    parameters.physx.use_gpu = True
    parameters.physx.num_position_iterations = _SOLVER_ITERATIONS
    return parameters


def _rotate(vector: Floats, quaternion: Floats) -> Floats:
    """Rotate a vector by a unit quaternion w, x, y, z."""
    axis = quaternion[1:]
    return np.asarray(vector + 2 * np.cross(axis, np.cross(axis, vector) + quaternion[0] * vector))
