#!/usr/bin/env node
import { load } from './loader.js';

load('command.js');
