"""The networks of section 3.2 and appendix C of the Robo-Saber paper."""
